import html

import pytest

from portal.errors import Refusal
from tariffs.agreements import rules
from tariffs.agreements.kinds import Service
from tariffs.agreements.services import templates

TEMPLATES = "/api/v1/agreement-templates/"
PARTIES = "{{ provider_name }} and {{customer_name}}"


@pytest.mark.parametrize("service", Service.values)
def test_each_sample_is_marked_and_passes_its_own_check(service):
    assert templates.checked(service, rules.sample(service)).startswith("SAMPLE WORDING. The Provider's counsel")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (PARTIES + " {{ custmer_duns }}", "no field called custmer_duns. Did you mean customer_duns"),
        (PARTIES + " {{ capacity_mw }}", "no field called capacity_mw"),
        (PARTIES + " {{ customer_name.upper }}", "is not a field"),
        (PARTIES + " {{ customer_name|safe }}", "is not a field"),
        (PARTIES + " {% include 'x' %}", "is not a field"),
        (PARTIES + " {{ customer_name", "is not a field"),
        ("{{ provider_name }} alone", "must use these fields: customer_name"),
        (PARTIES + "x" * 60_000, "at most 60,000"),
    ],
    ids=range(8),
)
def test_a_template_takes_named_fields_and_nothing_else(text, cause):
    with pytest.raises(Refusal, match=cause):
        templates.checked("FIRM", text)


def test_pasted_text_loses_only_what_a_page_would_not_show():
    pasted = "\ufeffFee:\t$5  {a}\u202e\r\nnext line \r\n \r\n\r\n\r\nsecond\xa0para\xadgraph\r\n"
    assert rules.tidy(pasted) == "Fee: $5 {a}\nnext line\n\nsecond paragraph"


def test_a_saved_template_serves_its_own_provider_from_then_on(region):
    north, pool, resale = region.api("NRTH"), region.api("POOL"), {"service": "RESALE"}
    region.load(customers="code,name\nECHO,Echo Solar\nFERN,Fern Hydro\n")
    before = north.post("/api/v1/agreements/", resale | {"customer": "FERN"}).json()
    wording = resale | {"text": PARTIES + " agree to $5 ({{ customer_duns }})."}
    preview = north.post(f"{TEMPLATES}preview/", wording).json()["text"]
    assert preview == "North Plains Transmission and [customer name] agree to $5 ([customer duns])."
    assert {template["version"] for template in north.get(TEMPLATES).json()} == {0}
    assert region.api("NRTH", ["operations"]).post(TEMPLATES, wording).status_code == 403
    assert north.post(TEMPLATES, wording | {"based_on": 0}).json()["version"] == 1
    assert north.post(TEMPLATES, resale | {"text": PARTIES, "based_on": 0}).status_code == 409

    drawn, others = (api.post("/api/v1/agreements/", resale | {"customer": "ECHO"}).json() for api in (north, pool))
    assert drawn["text"] == "North Plains Transmission and Echo Solar agree to $5 (not on file)."
    assert others["text"].startswith("SAMPLE WORDING")
    assert north.get(f"/api/v1/agreements/{before['id']}/").json()["text"] == before["text"]


def test_the_page_previews_without_saving_and_shows_markup_as_text(region):
    browser, form = region.browser("NRTH"), {"text": PARTIES + " <b>agree</b>", "based_on": 0}
    page = browser.post("/agreement-templates/firm/", form | {"preview": ""}).content.decode()
    assert html.escape("North Plains Transmission and [customer name] <b>agree</b>") in page
    assert b"Version 1" not in browser.get("/agreement-templates/").content
    assert b"Version 1" in browser.post("/agreement-templates/firm/", form, follow=True).content
