from reservations.requests.models import Request
from tests.region import every, local

ORDER = {"provider": "POOL", "por": "A", "pod": "B", "service_class": "FIRM", "increment": "DAILY", "mw": 100}
ORDER |= {"start": "2026-03-10", "stop": "2026-03-12"}


def busy(region):
    """From 9 to 16 March there is room for 40 MW."""
    region.request(
        customer="BOLT", increment="WEEKLY", start="2026-03-09", stop="2026-03-16", mw=210, preconfirmed=True
    )


def test_a_failure_gives_the_most_mw_and_the_nearest_dates_and_reserves_nothing(region):
    busy(region)
    found = region.api("ACME").post("/api/v1/analyses/", ORDER).json()
    assert (found["fits"], found["granted"][0]["mw"], found["quote"]["total"]) == (False, 40, "33700.00")
    assert [(limit["name"], limit["factor"], limit["short_mw"]) for limit in found["limits"]] == [
        ("FG1", "0.400000", 60)
    ]
    assert [local(term["start"]) for term in found["other_dates"]] == [local("2026-03-07"), local("2026-03-16")]
    assert (len(every(Request)), region.afc()) == (1, 16)


def test_dates_that_could_not_be_requested_now_are_not_suggested(region):
    busy(region)
    found = region.at("2026-03-07 09:00").api("ACME").post("/api/v1/analyses/", ORDER).json()
    assert [local(term["start"]) for term in found["other_dates"]] == [local("2026-03-16")]


def test_staff_can_use_it_and_a_faulty_order_is_explained(region):
    assert region.api().post("/api/v1/analyses/", ORDER | {"por": "E", "pod": "F"}).json()["uncounted"] == {
        "FG1": "0.020000"
    }
    found = region.api("NRTH").post("/api/v1/analyses/", ORDER | {"pod": "A"}).json()
    assert (found["fits"], found["quote"]["total"], found["quote"]["faults"][0]["name"]) == (False, None, "Path")


def test_one_click_makes_it_a_request(region):
    busy(region)
    site = region.browser("ACME")
    path = site.get("/analyzer/?provider=POOL").context["view"].form.fields["path"].queryset.get(pod__name="B")
    form = {
        "provider": "POOL",
        "path": path.pk,
        "product": "firm-daily",
        "start_day": "2026-03-10",
        "stop_day": "2026-03-12",
        "mw": 100,
    }
    page = site.get("/analyzer/", form)
    assert "It does not fit" in page.text and "FG1, which carries 40%" in page.text
    for choice in page.context["view"].choices():
        site.post("/requests/new/?provider=POOL", {name: str(value) for name, value in choice.fields.items()})
    region.work()
    assert [(r.status, r.granted_mw) for r in every(Request)[1:]] == [
        ("ACCEPTED", 40),
        ("ACCEPTED", 100),
        ("ACCEPTED", 100),
    ]
