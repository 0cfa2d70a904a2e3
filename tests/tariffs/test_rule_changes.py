import pytest
from django.db import IntegrityError, connection, transaction
from django.test import Client

from portal.audit.models import Entry
from portal.notifications.models import Notification
from tariffs.notices.models import Notice
from tariffs.rulebooks.catalogue import GROUPS
from tariffs.rulebooks.models import Draft, Revision
from tests.region import every

CHANGES = "/api/v1/rule-changes/"
AUTOMATIC = {"firm-monthly.automatic": "yes"}


class Staff:
    """Two people at NRTH who may change its rules."""

    def __init__(self, region):
        self.author, self.second = region.api("NRTH", ["regulatory"]), region.api("NRTH", ["admin"])

    def start(self, effective, rules, **more):
        edits = [{"rule": rule, "value": value} for rule, value in rules.items()]
        return self.author.post(CHANGES, {"effective": effective, "reason": "A private plan", "rules": edits, **more})

    def propose(self, effective, rules, **more):
        draft = self.start(effective, rules, **more).json()
        assert self.author.post(f"{CHANGES}{draft['id']}/propose/").json()["status"] == "PROPOSED"
        return draft

    def approve(self, draft, by=None):
        return (by or self.second).post(f"{CHANGES}{draft['id']}/approve/", {"version": draft["version"]})

    def rulebook(self, on="2026-02-02"):
        return self.author.get(f"/api/v1/rulebooks/NRTH/?on={on}").json()

    def value(self, rule, on):
        return next(row["value"] for row in self.rulebook(on)["rules"] if row["rule"] == rule)


@pytest.fixture
def staff(region):
    return Staff(region)


def test_a_change_applies_from_its_date_once_approved_and_is_posted(region, staff):
    draft = staff.propose("2026-02-10", {"firm-daily.confirm": "6 hours"})
    assert staff.value("firm-daily.confirm", "2026-02-10") == "24 hours"
    assert len(every(Notification, subject="Rule change from 2026-02-10 awaits approval")) == 2

    notice = Notice.objects.get(pk=staff.approve(draft).json()["notice"])
    assert [staff.value("firm-daily.confirm", f"2026-02-{day}") for day in ("09", "10")] == ["24 hours", "6 hours"]
    assert "Daily firm: Customer confirms within: 6 hours, where it was 24 hours (Order 638)." in notice.body
    assert "queued from 2026-02-10 00:00 CST" in notice.body
    actions = [entry.action for entry in every(Entry, subject=f"rulebooks.draft:{draft['id']}")]
    assert actions == ["rules.drafted", "rules.edited", "rules.proposed", "rules.approved"]


def test_a_change_approved_today_does_not_reach_a_request_queued_this_morning(region, staff):
    region.request("MORNING", provider="NRTH", mw=1)
    draft = staff.propose("2026-02-02", AUTOMATIC | {"firm-monthly.confirm": "1 hour"})
    region.at("2026-02-02 12:00")
    assert staff.approve(draft).status_code == 200
    region.at("2026-02-02 12:01").request("AFTERNOON", provider="NRTH", mw=1)
    region.do("decide", "MORNING")
    region.at("2026-02-02 15:00")
    assert (region["MORNING"].status, region["AFTERNOON"].status) == ("ACCEPTED", "RETRACTED")


def test_nobody_approves_what_they_wrote_edited_or_proposed(region, staff):
    editor, proposer = region.api("NRTH", ["admin"]), region.api("NRTH", ["admin"])
    address = f"{CHANGES}{staff.start('2026-03-01', AUTOMATIC).json()['id']}/"
    editor.patch(address, {"reason": "Better words"})
    draft = proposer.post(f"{address}propose/").json()
    for person in (staff.author, editor, proposer, region.api("NRTH", ["operations"])):
        assert staff.approve(draft, person).status_code == 403
    assert staff.approve(draft).json()["status"] == "APPROVED"
    assert staff.approve(draft).status_code == 409


def test_an_approval_is_of_the_version_that_was_read(staff):
    read = staff.propose("2026-03-01", AUTOMATIC)
    address = f"{CHANGES}{read['id']}/"
    assert staff.author.patch(address, {"effective": "2026-02-03"}).status_code == 409
    assert staff.second.post(f"{address}send-back/", {"reason": "Too late"}).json()["remark"] == "Too late"
    staff.author.patch(address, {"effective": "2026-02-03"})
    again = staff.author.post(f"{address}propose/").json()
    assert "edited since you read it" in staff.approve(read).json()["detail"]
    assert staff.approve(again).status_code == 200


def test_a_change_never_takes_effect_in_the_past(region, staff):
    assert "2026-02-02 or later" in staff.start("2026-02-01", AUTOMATIC).json()["effective"][0]
    draft = staff.propose("2026-02-02", AUTOMATIC)
    region.at("2026-02-03 00:00")
    assert "2026-02-03 or later" in staff.approve(draft).json()["effective"][0]
    assert not Revision.objects.exists() and not Notice.objects.exists()


def test_a_faulty_change_is_refused_with_the_reason_and_leaves_no_draft(staff):
    for rules, cause in [
        ({"firm-daily.colour": "red"}, "no rule called"),
        ({"firm-daily.confirm": "soon"}, "length of time"),
        ({"firm-daily.confirm": ""}, "needs a value"),
        ({"requests.agreement": "no"}, "no value to set"),
        ({"firm-daily.application-fee": "$50"}, "Give the section"),
        ({"firm-daily.shortest": "9 days"}, "From 2026-03-01: Daily firm: the shortest term is longer"),
        ({"firm-daily.confirm-on-short-notice": "0 minutes"}, "no time to confirm"),
        ({"rollover.notice": "6 years"}, "before the shortest term that earns it begins"),
    ]:
        assert cause in staff.start("2026-03-01", rules).text
    assert every(Draft) == []


def test_contradictions_are_checked_again_at_approval_against_later_versions_too(staff):
    earlier = staff.propose("2026-03-01", {"firm-daily.shortest": "4 days", "firm-weekly.shortest": "20 days"})
    later = staff.propose("2026-06-01", {"firm-daily.longest": "3 days", "firm-weekly.longest": "14 days"})
    assert staff.approve(later).status_code == 200
    assert "From 2026-06-01: Daily firm: the shortest term is longer" in staff.approve(earlier).json()["detail"]

    address = f"{CHANGES}{earlier['id']}/"
    staff.second.post(f"{address}send-back/", {"reason": "It clashes"})
    mended = staff.author.patch(address, {"rules": [{"rule": "firm-daily.shortest", "value": "1 day"}]}).json()
    assert list(mended["changes"]) == ["firm-weekly.shortest"]
    assert "Weekly firm" in staff.author.post(f"{address}propose/").json()["detail"]


def test_confirming_the_defaults_removes_the_caution_from_its_date(staff):
    empty = staff.start("2026-03-01", {}).json()
    assert "changes nothing" in staff.author.post(f"{CHANGES}{empty['id']}/propose/").text
    staff.approve(staff.propose("2026-02-05", {}, confirms_defaults=True))
    staff.approve(staff.propose("2026-02-06", AUTOMATIC))
    assert ["as recalled" in staff.rulebook(f"2026-02-0{day}")["caution"] for day in (4, 5, 6)] == [True, False, False]


def test_the_database_keeps_an_approved_change(staff):
    staff.approve(staff.propose("2026-03-01", AUTOMATIC))
    for table in ("rulebooks_revision", "rulebooks_draft"):
        for statement in (f"UPDATE {table} SET effective = '2020-01-01'", f"DELETE FROM {table}"):
            with pytest.raises(IntegrityError, match="is final"), transaction.atomic(), connection.cursor() as cursor:
                cursor.execute(statement)


def test_no_public_page_shows_a_draft(region, staff):
    tabs = ["", "?on=2026-04-01&defaults=on", "zone-rates/", "path-rates/", "discounts/", "notices/", "apply/"]
    addresses = ["/public/", "/public/notices/", *(f"/public/providers/NRTH/{tab}" for tab in tabs)]

    def pages():
        responses = [Client().get(address) for address in addresses]
        assert {response.status_code for response in responses} == {200}
        return [response.text for response in responses]

    before = pages()
    staff.start("2026-02-02", {"firm-daily.offered": "no"})
    draft = staff.propose("2026-03-01", AUTOMATIC, confirms_defaults=True)
    assert pages() == before
    staff.approve(draft)
    assert "The rules change on 2026-03-01" in Client().get("/public/providers/nrth/").text


def test_the_editor_offers_every_group_and_saving_it_untouched_changes_nothing(region):
    for code in ("POOL", "NRTH"):
        site = region.browser(code)
        draft = site.post("/rule-changes/new/", {"effective": "2026-03-01", "reason": "Trying"}).url
        for group, rules in GROUPS.items():
            form = site.get(f"{draft}rules/?group={group}").context["form"]
            assert len(form.fields) == 2 * len(rules)
            assert site.post(f"{draft}rules/?group={group}", {f.name: f.value() for f in form}).status_code == 302
    assert [draft.changes for draft in every(Draft)] == [{}, {}]


def test_the_editor_keeps_the_input_beside_its_error(region):
    site = region.browser("NRTH")
    address = site.post("/rule-changes/new/", {"effective": "2026-03-01", "reason": "Trying"}).url + "rules/?group=peak"
    given = {field.name: field.value() for field in site.get(address).context["form"]}
    form = site.post(address, given | {"peak.days": "Monday to Saturday", "peak.hours": "late"}).context["form"]
    assert form.errors == {"peak.hours": ["Write hours ending such as 07 to 22."]}
    assert form["peak.days"].value() == "Monday to Saturday"


def test_two_rulebooks_are_compared_by_meaning(region, staff):
    rows = {row["rule"]: row for row in staff.author.get("/api/v1/rulebooks/POOL/differences/?other=NRTH").json()}
    assert (rows["peak.days"]["this"]["value"], rows["peak.days"]["other"]["value"]) == (
        "Monday to Saturday",
        "Monday to Friday",
    )
    assert rows["firm-yearly.confirm"]["this"] is None
    assert "peak.hours" not in rows  # Both say 07 to 22, in different sections.

    staff.approve(staff.propose("2026-03-01", AUTOMATIC | {"peak.hours": "7 to 22"}))
    page = region.browser("ACME").get("/tariffs/compare/?left=NRTH&right=NRTH&right_on=2026-03-01").text
    assert "1 difference<" in page and page.count("Differs") == 1
