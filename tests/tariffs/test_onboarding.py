from portal.audit.models import Entry
from portal.tenancy.models import Provider
from tests.region import every

SET_UP = "/api/v1/set-up/providers/"
POINTS, PATHS = "/api/v1/points/", "/api/v1/paths/"
EAST = {"code": "east", "name": "East Fork Lines", "rulebook": "member-oatt", "time_zone": "america/new_york"}


def test_a_provider_is_set_up_step_by_step(empty_region):
    region, desk = empty_region, empty_region.api()
    added = desk.post(SET_UP, EAST).json()
    assert (added["code"], added["time_zone"]) == ("EAST", "America/New_York")
    api, address = region.api("EAST"), f"{SET_UP}{added['id']}/"

    def left():
        return {step["title"]: step["detail"] for step in api.get(f"{address}checklist/").json() if not step["done"]}

    assert list(left()) == ["Company details", "Rulebook", "Points", "Paths", "Rates", "Templates", "Staff"]
    api.patch(address, {"address": "4 Example Road", "email": "desk@example.com"})
    desk.post(POINTS, {"name": "mill", "area": "EAST", "zone": "E1"})
    desk.post(POINTS, {"name": "PORT", "area": "SEA", "zone": "OUT"})
    api.post(PATHS, {"por": "MILL", "pod": "PORT", "ttc": 90})
    yearly = {"zone": "OUT", "increment": "YEARLY", "rate": 12000, "effective": "2026-01-01"}
    api.post("/api/v1/rates/", yearly | {"schedule": "7"})
    assert "no Schedule 8 rate" in left()["Rates"]
    api.post("/api/v1/rates/", yearly | {"schedule": "8"})
    for sample in api.get("/api/v1/agreement-templates/").json()[:2]:
        reviewed = sample["text"].partition("\n\n")[2]
        api.post("/api/v1/agreement-templates/", {"service": sample["service"], "text": reviewed})
    second = region.api("EAST", ["regulatory"])
    draft = api.post("/api/v1/rule-changes/", {"effective": "2026-02-02", "reason": "Read", "confirms_defaults": True})
    change = f"/api/v1/rule-changes/{draft.json()['id']}/"
    version = api.post(f"{change}propose/").json()["version"]
    assert list(left()) == ["Rulebook"]
    second.post(f"{change}approve/", {"version": version})
    assert left() == {}


def test_only_the_regions_administrator_adds_a_provider_and_only_its_own_edits_it(region):
    desk, address = region.api(), f"{SET_UP}{Provider.objects.get(code='NRTH').pk}/"
    assert [region.api(*seat).post(SET_UP, EAST).status_code for seat in (["NRTH"], [None, ["coordinator"]])] == [
        403
    ] * 2
    for field, value in {"code": "nrth", "time_zone": "Asia/Kolkata", "name": "", "duns": "x"}.items():
        assert list(desk.post(SET_UP, EAST | {field: value}).json()) == [field]
    for outsider in (desk, region.api("POOL")):
        assert outsider.patch(address, {"name": "Taken"}).status_code == 403
        assert outsider.get(f"{address}checklist/").status_code == 403
    own = region.api("NRTH")
    assert own.patch(address, {"time_zone": "UTC"}).status_code == 400
    assert own.patch(address, {"city": "Minot", "phone": ""}).json()["name"] == "North Plains Transmission"
    [entry] = every(Entry, action="provider.changed")
    assert entry.summary == "Changed (city: Bismarck → Minot; phone: 701-555-0102 → blank)."


def test_the_next_request_meets_a_path_as_it_was_added_or_edited(region):
    api = region.api("POOL", ["operations"])
    region.request("WARM", mw=1)
    path = api.post(PATHS, {"por": "N", "pod": "S", "ttc": "50", "trm": 5}).json()
    api = region.api("POOL")
    api.post(
        "/api/v1/path-rates/",
        {"por": "N", "pod": "S", "service": "FIRM", "collector": "MEC", "rate": 1, "effective": "2026-01-01"},
    )
    assert region.request("FIRST", por="N", pod="S").granted_mw == 45
    assert api.patch(f"{PATHS}{path['id']}/", {"ttc": 80}).json()["trm"] == "5.000"
    assert region.request("SECOND", por="N", pod="S").granted_mw == 30


def test_faulty_points_and_paths_are_refused(region):
    desk, api = region.api(), region.api("NRTH")
    for given, field in (({"name": "a"}, "name"), ({"name": "X", "zone": "all"}, "zone")):
        assert list(desk.post(POINTS, {"area": "Q"} | given).json()) == [field]
    for given, field in (({"pod": "A"}, "pod"), ({"pod": "B"}, "pod"), ({"por": "X"}, "por"), ({"ttc": -1}, "ttc")):
        assert list(api.post(PATHS, {"por": "A", "pod": "F"} | given).json()) == [field]
    assert list(desk.post(PATHS, {"por": "A", "pod": "F"}).json()) == ["provider"]

    theirs = desk.post(PATHS, {"provider": "TIE", "por": "A", "pod": "F"}).json()["id"]
    assert api.post(PATHS, {"provider": "TIE", "por": "F", "pod": "A"}).status_code == 403
    assert api.patch(f"{PATHS}{theirs}/", {"ttc": 1}).status_code == 403
    assert api.post(POINTS, {"name": "X", "area": "Q"}).status_code == 403
