"""MAPP 2.8.1. Monday 16 February 2026 is a federal holiday."""

import pytest

from reservations.reviews.models import Review
from tests.region import every, local

CASE = {"ref": "R", "justification": "The TRM is too high."}


@pytest.fixture
def refused(region):
    region.request("FULL", customer="BOLT", mw=250, preconfirmed=True)
    assert region.at("2026-02-13 14:00").request().status == "REFUSED"
    return region


def test_a_review_runs_on_business_days_and_is_posted_without_the_customers_name(refused):
    customer, desk = refused.at("2026-02-17 14:00").api("ACME"), refused.api()
    review = customer.post(
        "/api/v1/refusal-reviews/", {"request": refused["R"].pk, "justification": "Too high."}
    ).json()
    url = f"/api/v1/refusal-reviews/{review['id']}/"
    assert local(review["due_at"]) == local("2026-02-19 14:00")
    assert desk.post(f"{url}conclude/", {"finding": "Fine."}).status_code == 409
    refused.at("2026-02-19 10:00")
    assert local(customer.post(f"{url}evidence/", {"evidence": "Meter data."}).json()["due_at"]) == local(
        "2026-02-23 10:00"
    )
    finding = {"finding": "The TRM is halved.", "change_effective_at": "2026-02-20T09:59"}
    assert "no earlier than 2026-02-20 10:00" in desk.post(f"{url}conclude/", finding).json()["change_effective_at"][0]
    assert (
        desk.post(f"{url}conclude/", finding | {"change_effective_at": "2026-02-20T10:00"}).json()["days_taken"] == 1.8
    )
    notice = refused.browser("CEDAR").get(every(Review)[0].notice.get_absolute_url()).text
    assert "flowgate FG1" in notice and "The TRM is halved" in notice and "Acme" not in notice
    assert b"1.8,ERROR_FOUND" in refused.browser().get("/reviews/", {"export": "csv"}).content


def test_the_customer_has_one_business_day_to_ask(refused):
    assert "ran out at 2026-02-17 14:00" in refused.at("2026-02-17 14:01").attempt("review_refusal", CASE)["error"]


def test_a_review_without_evidence_lapses(refused):
    refused.do("review_refusal", CASE)
    refused.at("2026-02-18 14:00")
    assert every(Review)[0].status == "LAPSED"


def test_only_monthly_firm_service_is_reviewed(refused):
    refused.request("DAY", increment="DAILY", start="2026-03-10", stop="2026-03-11")
    assert "a month or longer" in refused.attempt("review_refusal", CASE | {"ref": "DAY"})["error"]
