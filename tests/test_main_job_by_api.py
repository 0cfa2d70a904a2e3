"""From a new customer to a PDF invoice through the API alone, under Schedule F."""

from rest_framework.test import APIClient

from tests.applying import APPLICATION, assent_to
from tests.pdfs import text_of
from tests.region import PASSWORD, mailed_link


def test_from_registration_to_a_pdf_invoice(region):
    customer, staff = APIClient(), region.api("POOL")

    def post(client, path, body=None):
        response = client.post(f"/api/v1/{path}/", body, format="json")
        assert response.status_code < 300, response.json()
        region.work()
        return response.json()

    person = {"name": "Eve", "email": "eve@example.com", "password": PASSWORD}
    token = post(customer, "registrations", person | {"company": {"name": "Echo Solar", "code": "ECHO"}})["token"]
    APIClient().post(mailed_link(region, "eve@example.com"))
    customer.credentials(HTTP_AUTHORIZATION=f"Bearer {token}")
    application = post(customer, "applications", APPLICATION | {"provider": "POOL"})
    [drawn_up] = post(staff, f"applications/{application['id']}/approve")["agreements"]
    agreement = customer.get(f"/api/v1/agreements/{drawn_up}/").json()
    signing = assent_to(agreement)
    post(customer, f"agreements/{agreement['id']}/sign", signing)
    post(staff, f"agreements/{agreement['id']}/countersign", signing | {"unsecured_limit": "20000"})

    order = {"provider": "POOL", "por": "C", "pod": "D", "service_class": "FIRM", "increment": "DAILY", "mw": 50}
    order |= {"start": "2026-03-10", "stop": "2026-03-12"}
    assert post(customer, "quotes", order)["total"] == "14500.00"  # 50 MW x 48 h x $6, and a $100 fee.
    first, second = (post(customer, "requests", order)["id"] for _ in range(2))
    assert post(customer, f"requests/{first}/confirm")["status"] == "CONFIRMED"
    assert "$9,000.00 short" in customer.get(f"/api/v1/requests/{second}/").json()["reason"]

    region.at("2026-04-08 09:00")
    post(staff, f"billing-runs/{post(staff, 'billing-runs', {'month': '2026-03'})['id']}/issue")
    [listed] = customer.get("/api/v1/invoices/").json()["results"]
    collectors = customer.get(f"/api/v1/invoices/{listed['id']}/").json()["collectors"]
    assert collectors == {"WAPA": "3600.00", "OPPD": "3600.00", "MEC": "7200.00", "POOL": "100.00"}
    assert "$14,500.00" in text_of(customer.get(f"/api/v1/invoices/{listed['id']}/pdf/").content)
