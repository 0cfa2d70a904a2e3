from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection
from django.db.models import Sum

from billing.invoices.models import Invoice
from billing.invoices.services import billing
from billing.invoices.tasks import bill_accounts
from billing.ledger.models import Posting
from portal.jobs import doorbell
from tests.pdfs import text_of
from tests.region import Region, every

RATES = "provider,schedule,zone,increment,period,rate,effective\n"
HEADER = "ASSIGNMENT_REF,SELLER_CODE,CUSTOMER_CODE,POINT_OF_RECEIPT,POINT_OF_DELIVERY,SERVICE_INCREMENT,TS_CLASS,START_TIME,STOP_TIME,CAPACITY_GRANTED,STATUS\n"  # noqa: E501
MONTH = 10 * (980 + 56)


def reserve(region, ref, customer, ends="A,B", status="CONFIRMED"):
    region.load(reservations=f"{HEADER}{ref},NRTH,{customer},{ends},MONTHLY,FIRM,2026-01-01,2026-07-01,10,{status}\n")


def bill(region, month):
    return region.do("bill", {"provider": "NRTH", "month": month})


def totals(**filters):
    return [
        (invoice.customer.code, invoice.number, invoice.total) for invoice in every(Invoice, status="FINAL", **filters)
    ]


@pytest.fixture
def july(region):
    reserve(region, 1, "ACME")
    return region.at("2026-07-08 09:00")


def test_a_second_run_bills_nothing_and_earlier_months_are_history(july):
    bill(july, "2026-03")
    bill(july, "2026-03")
    bill(july, "2026-04")
    assert totals() == [("ACME", "NRTH-000001", MONTH), ("ACME", "NRTH-000002", MONTH)]


def test_a_missing_rate_holds_one_account_and_the_rest_go_on(july):
    july.load(points="name,area,zone\nD,DDDD,Z2\n")
    reserve(july, 2, "BOLT", "C,D")
    reserve(july, 3, "CEDAR")
    assert "no Schedule 7 rate (monthly) for zone Z2" in bill(july, "2026-03")["held"]["BOLT"]
    assert july.api("BOLT").get("/api/v1/invoices/").json()["count"] == 0
    july.load(rates=RATES + "NRTH,7,Z2,MONTHLY,,500,1999-01-01\n")
    bill(july, "2026-04")
    bill(july, "2026-03")
    assert sorted(totals(customer__code="BOLT")) == [("BOLT", "NRTH-000004", 5560), ("BOLT", "NRTH-000006", 5560)]


def test_a_pre_bill_that_has_changed_since_it_was_checked_is_not_issued(july):
    api = july.api("NRTH")
    url = f"/api/v1/billing-runs/{api.post('/api/v1/billing-runs/', {'month': '2026-03'}).json()['id']}/"
    assert api.post(f"{url}issue/").status_code == 409
    july.work()
    july.load(rates=RATES + "NRTH,7,Z1,MONTHLY,,1000,1999-01-01\n")
    api.post(f"{url}issue/")
    july.work()
    assert [(invoice.status, invoice.total) for invoice in every(Invoice)] == [("PRE_BILL", 10560)]
    api.post(f"{url}issue/")
    july.work()
    assert api.get(url).json()["final"] == 1


def test_a_late_reservation_and_an_annulled_one_are_corrected_on_the_next_invoice(july):
    bill(july, "2026-03")
    reserve(july, 1, "ACME", status="ANNULLED")
    reserve(july, 2, "BOLT")
    bill(july, "2026-04")
    assert totals(month="2026-04-01") == [("ACME", "NRTH-000002", -MONTH), ("BOLT", "NRTH-000003", 2 * MONTH)]
    first, credit = every(Invoice, customer__code="ACME")
    assert {line.corrects_id for line in credit.lines.all()} == {first.pk}
    bill(july, "2026-05")
    assert totals(month="2026-05-01") == [("BOLT", "NRTH-000004", MONTH)]
    assert Posting.objects.aggregate(total=Sum("amount"))["total"] == 0


def test_two_open_months_bill_a_correction_once(july):
    bill(july, "2026-03")
    july.load(rates=RATES + "NRTH,7,Z1,MONTHLY,,1000,1999-01-01\n")
    july.do("prebill", {"provider": "NRTH", "month": "2026-04"})
    july.do("prebill", {"provider": "NRTH", "month": "2026-05"})
    bill(july, "2026-05")
    bill(july, "2026-04")
    assert sum(total for _, _, total in totals()) == 3 * 10560


def test_a_failure_while_issuing_leaves_no_gap_in_the_numbers(july, monkeypatch):
    reserve(july, 2, "BOLT")
    post = billing.ledger.post_invoice
    monkeypatch.setattr(
        billing.ledger,
        "post_invoice",
        lambda p, customer, *rest: 1 / 0 if customer.code == "ACME" else post(p, customer, *rest),
    )
    bill(july, "2026-03")
    assert totals() == [("BOLT", "NRTH-000001", MONTH)]


def test_the_page_the_api_and_the_pdf_show_how_a_line_was_reached(july):
    bill(july, "2026-03")
    july.work()
    [invoice], api = every(Invoice), july.api("ACME")
    shown = [
        july.browser("ACME").get(invoice.get_absolute_url()).text,
        str(api.get(f"/api/v1/invoices/{invoice.pk}/lines/").json()),
        text_of(api.get(f"/api/v1/invoices/{invoice.pk}/pdf/").content),
    ]
    for fact in (
        "10 MW-months × $980.00 = $9,800.00",
        "effective 1999-01-01, recorded 2026-02-02 09:00 CST",
        "Schedule 7 (1)",
    ):
        assert all(fact in text for text in shown)
    assert str(invoice.due_on) == "2026-07-28"


def test_only_billing_staff_bill_and_record_payments(july):
    api = july.api("NRTH", ["operations", "auditor"])
    assert api.post("/api/v1/billing-runs/", {"month": "2026-03"}).status_code == 403
    assert api.post("/api/v1/payments/", {"customer": "ACME", "amount": "5"}).status_code == 403
    assert "amount" in july.api("NRTH").post("/api/v1/payments/", {"customer": "ACME", "amount": "0"}).json()


@pytest.mark.django_db(transaction=True)
def test_workers_in_parallel_number_without_gaps_or_repeats(monkeypatch):
    region = Region(monkeypatch).with_sample_tables()
    region.load(customers="code,name\n" + "".join(f"C{n},Customer\n" for n in range(12)))
    for n in range(12):
        reserve(region, n + 1, f"C{n}")
    region.at("2026-04-08 09:00").do("prebill", {"provider": "NRTH", "month": "2026-03"})
    region.api("NRTH").post(f"/api/v1/billing-runs/{every(Invoice)[0].run_id}/issue/")

    def work(_):
        with doorbell.muted():
            bill_accounts.run()
        connection.close()

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(work, range(4)))
    assert sorted(number for _, number, _ in totals()) == [f"NRTH-{n:06}" for n in range(1, 13)]
