import pytest

from portal.imports.report import Rejected
from tariffs.rulebooks.rules import SHIPPED_NAMES, contradictions, shipped

RULES = "provider,rule,value,effective\n"


@pytest.mark.parametrize("name", SHIPPED_NAMES)
def test_a_shipped_rulebook_agrees_with_itself(name):
    assert list(contradictions(shipped(name))) == []


def test_a_request_is_judged_by_the_rules_in_force_when_it_was_queued(region):
    region.load(
        rules=RULES + "NRTH,firm-monthly.automatic,yes,2026-02-03\nNRTH,firm-monthly.confirm,1 hour,2026-02-03\n"
    )
    assert region.request("BEFORE", provider="NRTH", mw=1).status == "RECEIVED"
    assert region.at("2026-02-03 00:00").request("AFTER", provider="NRTH", mw=1).status == "ACCEPTED"
    region.do("decide", "BEFORE")
    region.at("2026-02-03 02:00")
    assert (region["BEFORE"].status, region["AFTER"].status) == ("ACCEPTED", "RETRACTED")


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("firm-daily.colour,red", "no rule called"),
        ("firm-daily.confirm,soon", "length of time"),
        ("firm-daily.earliest,1 hour before", "close before they open"),
        ("firm-daily.shortest,9 days", "longer than the longest"),
    ],
)
def test_a_faulty_rule_is_refused(region, row, cause):
    with pytest.raises(Rejected, match=cause):
        region.load(rules=f"{RULES}NRTH,{row},2026-03-01\n")


def test_the_api_gives_each_rule_with_its_section(region):
    rules = {row["rule"]: row for row in region.api("ACME").get("/api/v1/rulebooks/POOL/").json()["rules"]}
    assert (rules["firm-monthly.latest"]["value"], rules["firm-monthly.latest"]["section"]) == (
        "14 days before",
        "MAPP Appendix A",
    )
