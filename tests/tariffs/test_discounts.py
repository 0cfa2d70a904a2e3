"""Expected amounts are worked out by hand from the sample rates."""

from decimal import Decimal

import pytest
from django.db import IntegrityError, transaction

from portal.tenancy.models import Provider
from portal.units.profile import Profile
from tariffs.rates.charges import Service
from tariffs.rates.models import Discount
from tariffs.rates.tariff import Tariff
from tests.region import local

DISCOUNTS = "/api/v1/discounts/"
MARCH = {"service_class": "FIRM", "pod": "B", "percent": "10", "start": "2026-03-01", "stop": "2026-04-01"}
ORDER = {"provider": "NRTH", "por": "A", "pod": "B", "service_class": "FIRM", "increment": "MONTHLY"}
RULES = "provider,rule,value,effective\n"


@pytest.fixture
def staff(region):
    return region.api("NRTH", ["billing"])


def charges(increment="MONTHLY", start="2026-03-01", stop="2026-04-01", *, queued="2026-02-02 09:00", **other):
    """10 MW, by default of NRTH's firm service from A to B."""
    kind, por, pod = other.get("kind", "FIRM"), other.get("por", "A"), other.get("pod", "B")
    profile = Profile.flat(local(start), local(stop), 10)
    service = Service(kind, increment, por, pod, "Z1", local(start), profile, queued and local(queued))
    return Tariff(Provider.objects.get(code=other.get("provider", "NRTH"))).estimate(service).charges


def cost(*term, **options):
    return sum(charge.amount for charge in charges(*term, **options) if charge.code != "S1")


def test_a_discounted_line_explains_itself_and_scheduling_is_not_discounted(staff):
    number = staff.post(DISCOUNTS, MARCH).json()["id"]
    service, scheduling = charges()
    assert (service.amount, service.rate, scheduling.amount) == (8820, 882, 560)
    assert service.description == "Monthly firm service, less a 10% discount"
    assert f"$980.00 less 10% under discount {number}, posted 2026-02-02 09:00 CST" in service.rate_version


@pytest.mark.parametrize(
    ("period", "term", "kind", "expected"),
    [
        # 335 hours at 980 and 408 at 490, of 743: 4,418.57 and 2,690.71.
        (("2026-03-15", "2026-05-01"), ("MONTHLY", "2026-03-01", "2026-04-01"), "FIRM", "7109.28"),
        # Five days at 226.15 a week and two at half that: 1,615.36 and 323.07.
        (("2026-06-09", "2026-06-11"), ("WEEKLY", "2026-06-08", "2026-06-15"), "FIRM", "1938.43"),
        # Six days are capped at a week, and the cap is halved too.
        (("2026-06-01", "2026-07-01"), ("DAILY", "2026-06-08", "2026-06-14"), "FIRM", "1130.75"),
        # Only Monday is halved. The days would cost 2,357.55, so the full weekly cap holds.
        (("2026-06-08", "2026-06-09"), ("DAILY", "2026-06-08", "2026-06-14"), "FIRM", "2261.50"),
        # A day of hours is capped at half of 45.23.
        (("2026-06-10", "2026-06-11"), ("HOURLY", "2026-06-10", "2026-06-11"), "NON-FIRM", "226.15"),
        # The hour before midnight is halved and the one after is not: 6.70 and 13.40.
        (("2026-06-10", "2026-06-11"), ("HOURLY", "2026-06-10 23:00", "2026-06-11 01:00"), "NON-FIRM", "20.10"),
    ],
)
def test_half_off_covers_only_its_own_days(staff, period, term, kind, expected):
    staff.post(DISCOUNTS, MARCH | {"service_class": kind, "percent": "50%", "start": period[0], "stop": period[1]})
    assert cost(*term, kind=kind) == Decimal(expected)


def test_a_discount_is_for_its_product_and_delivery_point_and_the_deepest_applies(staff):
    staff.post(DISCOUNTS, MARCH)
    staff.post(DISCOUNTS, MARCH | {"percent": 25, "increment": "MONTHLY"})
    assert [cost(), cost(por="C"), cost(por="C", pod="D"), cost(kind="NON-FIRM")] == [7350, 7350, 9800, 9800]
    assert cost("WEEKLY", "2026-03-02", "2026-03-09") == Decimal("2035.35")


def test_only_requests_queued_while_it_is_open_get_it(region, staff):
    region.at("2026-02-03 09:00")
    posted = staff.post(DISCOUNTS, MARCH).json()
    region.at("2026-02-05 09:00")
    assert staff.post(f"{DISCOUNTS}{posted['id']}/withdraw/", {"reason": "Sold out"}).json()["status"] == "WITHDRAWN"
    times = [None, "2026-02-03 08:59", "2026-02-03 09:00", "2026-02-05 08:59", "2026-02-05 09:00"]
    assert [cost(queued=time) for time in times] == [9800, 9800, 8820, 8820, 9800]
    [update] = region.api("ACME").get(f"/api/v1/notices/{posted['notice']}/").json()["updates"]
    assert update["text"] == "Withdrawn for requests queued from 2026-02-05 09:00 CST. Sold out"
    assert staff.post(f"{DISCOUNTS}{posted['id']}/withdraw/", {"reason": "Again"}).status_code == 409


def test_the_rulebook_decides_whether_there_are_discounts(region):
    pool = region.api("POOL")
    assert "offers no discounts (MAPP 2.11.1)" in pool.post(DISCOUNTS, MARCH).json()["detail"]
    region.load(rules=RULES + "POOL,rates.discounts,yes,2026-02-01\n")
    region.load(rules=RULES + "POOL,rates.discounts,no,2026-02-10\n")
    assert pool.post(DISCOUNTS, MARCH).status_code == 201
    # 743 hours at the three owners' 7.00.
    assert [cost(provider="POOL"), cost(provider="POOL", queued="2026-02-10")] == [46809, 52010]


def test_one_path_is_singled_out_only_if_the_others_are_constrained(region, staff):
    region.load(paths="provider,por,pod\nNRTH,C,B\n")
    assert "every unconstrained path to B" in staff.post(DISCOUNTS, MARCH | {"por": "A"}).json()["constraint"][0]
    posted = staff.post(DISCOUNTS, MARCH | {"por": "A", "constraint": "Line 4 is out."}).json()
    assert "Line 4 is out." in staff.get(f"/api/v1/notices/{posted['notice']}/").json()["body"]
    assert [cost(), cost(por="C")] == [8820, 9800]


def test_a_faulty_discount_is_refused_at_its_field(region, staff):
    faults = {"percent": "101", "pod": "A", "por": "C", "increment": "HOURLY", "start": "2026-02-01"}
    for field, value in (faults | {"stop": "2026-03-01"}).items():
        assert list(staff.post(DISCOUNTS, MARCH | {field: value}).json()) == [field]
    assert region.api("NRTH", ["operations"]).post(DISCOUNTS, MARCH).status_code == 403
    assert not Discount.objects.exists()


def test_a_posted_discount_cannot_be_changed_or_withdrawn_by_another(region, staff):
    number = staff.post(DISCOUNTS, MARCH).json()["id"]
    assert region.api("TIE").post(f"{DISCOUNTS}{number}/withdraw/", {"reason": "Rivalry"}).status_code == 403
    for change in (lambda: Discount.objects.update(share=1), Discount.objects.all().delete):
        with pytest.raises(IntegrityError, match="is final"), transaction.atomic():
            change()


def test_a_discount_reaches_the_quote_the_credit_check_and_the_invoice_of_later_requests_only(region):
    """10 MW for March costs 9,800 and 560 for scheduling, and 980 less with the discount."""
    region.request("EARLIER", provider="NRTH", mw=10, preconfirmed=True)
    region.at("2026-02-03 09:00")
    assert region.api("NRTH").post("/api/v1/discounts/", MARCH).status_code == 201
    order = ORDER | {"start": "2026-03-01T00:00", "stop": "2026-04-01T00:00", "mw": 10}
    assert Decimal(region.api("ACME").post("/api/v1/quotes/", order).json()["total"]) == 9380
    region.request("LATER", provider="NRTH", mw=10, preconfirmed=True)
    for label in ("EARLIER", "LATER"):
        region.do("decide", label)
    assert Decimal(region.do("show_credit", {"provider": "NRTH", "customer": "ACME"})["exposure"]) == 10360 + 9380

    region.at("2026-04-08 09:00").do("bill", {"provider": "NRTH", "month": "2026-03"})
    api = region.api("ACME")
    [invoice] = api.get("/api/v1/invoices/").json()["results"]
    lines = api.get(f"/api/v1/invoices/{invoice['id']}/lines/").json()["results"]
    assert {(line["description"], Decimal(line["amount"])) for line in lines if line["code"] == "S7"} == {
        ("Monthly firm service", 9800),
        ("Monthly firm service, less a 10% discount", 8820),
    }
