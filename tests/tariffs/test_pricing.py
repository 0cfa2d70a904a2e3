"""Expected amounts are worked out by hand from the sample rates, which are those of MISO's Michigan zone."""

from decimal import Decimal

import pytest

from portal.tenancy.models import Provider
from portal.units.profile import Profile
from portal.units.times import Month
from tariffs.rates.card import MissingRate
from tariffs.rates.charges import Service
from tariffs.rates.tariff import Tariff
from tests.region import local

RATES = "provider,schedule,zone,increment,period,rate,effective\n"


def price(increment, start, stop, *, mw=10, firm=True, provider="NRTH", zone="Z1", month=None, code=None):
    profile = Profile.flat(local(start), local(stop), mw)
    service = Service(
        "FIRM" if firm else "NON-FIRM", increment, "A", "B", zone, local(start), profile, None, local(stop)
    )
    tariff = Tariff(Provider.objects.get(code=provider))
    charges = tariff.price(service, Month(2026, month)) if month else tariff.estimate(service).charges
    return sum(charge.amount for charge in charges if charge.code == code or (not code and charge.code != "S1"))


@pytest.mark.parametrize(
    ("increment", "start", "stop", "options", "expected"),
    [
        ("YEARLY", "2026-01-01", "2027-01-01", {"month": 2}, "9800"),  # A twelfth of 11,760.
        ("MONTHLY", "2026-03-01", "2026-04-01", {}, "9800"),
        ("MONTHLY", "2026-07-15", "2026-08-15", {}, "9800"),  # One month's rate, over two invoices.
        ("MONTHLY", "2026-07-15", "2026-08-15", {"month": 7}, "5374.19"),  # 17 of 31 days.
        ("MONTHLY", "2026-07-01", "2026-07-31", {}, "9800"),  # Thirty days are a month too,
        ("MONTHLY", "2026-02-01", "2026-03-03", {}, "9800"),  # however short the calendar month.
        ("WEEKLY", "2026-03-05", "2026-03-12", {}, "2261.50"),  # 167 hours are still a week.
        ("WEEKLY", "2026-06-28", "2026-07-08", {"month": 6}, "969.21"),  # 3/7 of 226.15.
        ("DAILY", "2026-06-12", "2026-06-14", {}, "774.50"),  # Friday 45.23 and Saturday 32.22.
        ("DAILY", "2026-05-25", "2026-05-26", {}, "322.20"),  # Memorial Day is off-peak.
        ("DAILY", "2026-06-12", "2026-06-14", {"code": "S1"}, "44.20"),  # 2.58 and 1.84.
        ("DAILY", "2026-06-08", "2026-06-14", {}, "2261.50"),  # Six days cost a week.
        ("DAILY", "2026-06-08", "2026-06-14", {"code": "S1"}, "147.40"),  # Schedule 1 has no cap.
        ("DAILY", "2026-06-29", "2026-07-05", {"month": 6}, "904.60"),  # Two days of a week that is capped,
        ("DAILY", "2026-06-29", "2026-07-05", {"month": 7}, "1356.90"),  # and the rest of its 2,261.50.
        ("HOURLY", "2026-06-10 05:00", "2026-06-10 08:00", {"firm": False}, "70.00"),  # 1.34 + 2 x 2.83.
        ("HOURLY", "2026-06-10 21:00", "2026-06-10 23:00", {"firm": False}, "41.70"),  # Hour ending 22 is on-peak.
        ("HOURLY", "2026-06-10", "2026-06-11", {"firm": False}, "452.30"),  # 56.00 by the hour, so a day.
        ("HOURLY", "2026-11-01", "2026-11-01 03:00", {"firm": False}, "53.60"),  # Four hours as the clocks go back.
        (
            "HOURLY",
            "2026-06-13 05:00",
            "2026-06-13 08:00",
            {"firm": False, "provider": "POOL"},
            "212.50",
        ),  # Saturday has a peak.
        ("DAILY", "2026-03-08", "2026-03-09", {"provider": "POOL"}, "1610"),  # 23 hours at 7.
        ("DAILY", "2026-06-10", "2026-06-11", {"firm": False, "provider": "POOL"}, "480"),
    ],
)
def test_prices(region, increment, start, stop, options, expected):
    assert price(increment, start, stop, **options) == Decimal(expected)


def test_a_rate_change_within_a_month_is_prorated_by_hours(region):
    region.load(rates=RATES + "NRTH,7,Z1,MONTHLY,,1486,2026-03-15\n")
    # 335 hours at 980 and 408 at 1,486, of 743: 4,418.57 and 8,160.
    assert price("MONTHLY", "2026-03-01", "2026-04-01") == Decimal("12578.57")


def test_the_zone_wins_over_all_and_a_stated_rate_over_a_derived_one(region):
    region.load(rates=RATES + "NRTH,7,ALL,MONTHLY,,1,1999-01-01\nNRTH,7,OUT,YEARLY,,1000,1999-01-01\n")
    march = ("MONTHLY", "2026-03-01", "2026-04-01")
    assert [price(*march, zone=zone) for zone in ("Z1", "Z9", "")] == [9800, 10, Decimal("833.33")]
    assert price("DAILY", "2026-06-10", "2026-06-11", zone="") == Decimal("38.46")  # 10,000 / 260.


def test_a_missing_rate_is_never_zero(region):
    with pytest.raises(MissingRate, match=r"no Schedule 7 rate \(monthly\) for zone Z9 on 2026-03-01"):
        price("MONTHLY", "2026-03-01", "2026-04-01", zone="Z9", month=3)


def test_the_list_shows_which_version_is_in_force(region):
    region.load(rates=RATES + "NRTH,7,Z1,MONTHLY,,990,1999-01-01\nNRTH,7,Z1,MONTHLY,,1100,2027-01-01\n")
    url = "/api/v1/rates/?schedule=7&increment=MONTHLY"
    api = region.api("ACME")
    assert api.get(url).json()["count"] == 3
    assert [Decimal(rate["rate"]) for rate in api.get(f"{url}&on=2026-06-01").json()["results"]] == [990]
