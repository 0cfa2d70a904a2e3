from decimal import Decimal

from django.test import Client

from portal.audit.models import Entry
from portal.imports.loading import Source, load
from portal.imports.spec import table_named
from portal.tenancy.actors import Actor
from portal.tenancy.walls import acting_as
from tariffs.notices.models import Notice
from tariffs.rates.models import PathRate, ZoneRate
from tests.region import CHICAGO, every

MONTHLY = {"schedule": "7", "zone": "z1", "increment": "MONTHLY"}


def test_a_rate_is_posted_corrected_and_shown_with_its_history(region):
    api = region.api("NRTH", ["billing"])
    for rate, effective in (("1,000", "2026-01-01"), ("1010", "2026-01-01"), (1100, "2027-01-01")):
        posted = api.post("/api/v1/rates/", MONTHLY | {"rate": rate, "effective": effective})
    page = Client().get(f"/rates/zones/{posted.json()['id']}/")
    standings = [(version.rate, version.get_status_display()) for version in page.context["record"].versions()]
    assert standings == [(1100, "To come"), (1010, "In force"), (1000, "Corrected"), (980, "Superseded")]
    assert (
        Notice.objects.all()[1].title == "Schedule 7, zone Z1, monthly: $1,010.00 from 2026-01-01, correcting $1,000.00"
    )
    assert [entry.action for entry in every(Entry, action__startswith="rate.")] == [
        "rate.posted",
        "rate.corrected",
        "rate.posted",
    ]


def test_a_faulty_rate_is_refused_at_its_field(region):
    api, good = region.api("NRTH"), MONTHLY | {"rate": "990", "effective": "1999-01-01"}
    for field, value in (("rate", "-1"), ("rate", "980"), ("period", "ON"), ("effective", "soon"), ("zone", "")):
        assert list(api.post("/api/v1/rates/", good | {field: value}).json()) == [field]
    for outsider in (region.api("ACME"), region.api(), region.api("NRTH", ["operations"])):
        assert outsider.post("/api/v1/rates/", good).status_code == 403
    assert not Notice.objects.exists()


def test_a_path_rate_keeps_its_unit_when_changed_and_only_its_provider_changes_it(region):
    given = {"por": "A", "pod": "C", "service": "FIRM", "collector": "WAPA", "unit": "MW-MONTH", "rate": "876"}
    site = region.browser("POOL")
    address = site.post("/rates/paths/new/", given | {"effective": "2026-01-01"}).url + "change/"
    change = {"rate": "912.5", "effective": "2026-07-01"}
    assert region.browser("NRTH").post(address, change).status_code == 403
    assert site.post(address, change).status_code == 302
    assert [(rate.rate, rate.unit) for rate in PathRate.objects.filter(pod="C")] == [
        (Decimal("912.5"), "MW-MONTH"),
        (876, "MW-MONTH"),
    ]


def test_rates_that_staff_import_are_announced_in_one_notice(region):
    text = b"provider,schedule,zone,increment,rate,effective\n"
    text += b"NRTH,7,Z2,YEARLY,1,2026-03-01\nNRTH,8,Z2,YEARLY,2,2026-03-01\n"
    actor = Actor.of(region.member("NRTH"))
    for _ in range(2):
        with acting_as(actor):
            load(actor, [Source(table_named("rates"), "rates.csv", text)], CHICAGO)
    assert [notice.title for notice in Notice.objects.all()] == ["2 rates are posted"]
    assert ZoneRate.objects.filter(zone="Z2").count() == 2


def test_a_providers_public_rates_are_its_own_and_export(region):
    rows = Client().get("/public/providers/TIE/zone-rates/?export=csv").text.splitlines()
    assert len(rows) == 3 and all(row.startswith("TIE,") for row in rows[1:])
    assert all(",IN_FORCE," in row for row in rows[1:])
    assert Client().get("/public/providers/NONE/zone-rates/").status_code == 404
    for tab in ("", "zone-rates/", "discounts/", "notices/"):
        junk = dict.fromkeys(("on", "page", "sort", "zone", "title", "pod"), "\0<9999-99-99")
        assert Client().get(f"/public/providers/TIE/{tab}", junk).status_code == 200


def test_a_path_rate_without_a_unit_keeps_the_one_it_had(region):
    api, given = region.api("POOL"), {"por": "A", "pod": "C", "service": "FIRM", "collector": "WAPA", "rate": "876"}
    api.post("/api/v1/path-rates/", given | {"effective": "2026-01-01", "unit": "MW-MONTH"})
    api.post("/api/v1/path-rates/", given | {"effective": "2026-06-01"})
    region.browser("POOL").post("/rates/paths/new/", given | {"effective": "2025-06-01", "unit": ""})
    assert [rate.unit for rate in PathRate.objects.filter(pod="C")] == ["MW-MONTH"] * 3
    first = api.post("/api/v1/path-rates/", given | {"effective": "2026-06-01", "collector": "MEC"})
    assert first.json()["unit"] == "MWH"


def test_a_rate_is_refused_for_a_path_or_zone_that_the_provider_does_not_serve(region):
    api, rate = region.api("NRTH"), {"rate": "1", "effective": "2026-06-01"}
    path = {"por": "A", "pod": "C", "service": "FIRM", "collector": "WAPA"}
    assert list(api.post("/api/v1/path-rates/", path | rate).json()) == ["pod"]
    assert list(api.post("/api/v1/rates/", MONTHLY | rate | {"zone": "Z9"}).json()) == ["zone"]
    region.load(rates="provider,schedule,zone,increment,rate,effective\nNRTH,7,Z9,MONTHLY,2,2026-06-01\n")
    for zone in ("Z9", "OUT", "ALL"):
        assert api.post("/api/v1/rates/", MONTHLY | rate | {"zone": zone}).status_code == 201
