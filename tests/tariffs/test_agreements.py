from hashlib import sha256

import pytest

from portal.imports.report import Rejected
from tests.pdfs import text_of

APPLICATION = {"provider": "NRTH", "service": "FIRM", "contact_name": "Desk", "contact_email": "desk@example.com"}
NAME = "Écho <b>$provider_name</b> & {{ Sons }}"


@pytest.fixture
def applied(region):
    region.load(customers=f"code,name\nECHO,{NAME}\n")
    customer = region.api("ECHO")
    agreement = customer.post("/api/v1/agreements/", APPLICATION).json()
    signing = {"title": "Officer", "consent": True, "text_sha256": sha256(agreement["text"].encode()).hexdigest()}
    return customer, f"/api/v1/agreements/{agreement['id']}/", signing


def test_both_sign_the_same_text_and_both_get_the_pdf(region, applied):
    (customer, url, signing), provider = applied, region.api("NRTH")
    assert provider.post(f"{url}countersign/", signing).status_code == 409
    assert customer.post(f"{url}sign/", signing | {"text_sha256": "0" * 64}).status_code == 400
    assert customer.post(f"{url}sign/", signing | {"consent": False}).status_code == 400
    assert region.api("ECHO", ["trader"]).post(f"{url}sign/", signing).status_code == 403
    assert customer.post(f"{url}sign/", signing).json()["status"] == "SIGNED"
    assert customer.post(f"{url}countersign/", signing).status_code == 403
    assert region.request("EARLY", provider="NRTH", customer="ECHO").status == "INVALID"
    assert provider.post(f"{url}countersign/", signing).json()["number"] == "NRTH-SA-0001"
    assert customer.get(f"{url}pdf/").status_code == 409
    region.work()
    assert customer.get(f"{url}pdf/").content == provider.get(f"{url}pdf/").content
    text = text_of(customer.get(f"{url}pdf/").content)
    assert NAME in text and signing["text_sha256"] in text and text.count("2026-02-02 09:00 CST") == 2


def test_setting_the_limit_needs_the_credit_role_or_nothing_is_signed(region, applied):
    customer, url, signing = applied
    customer.post(f"{url}sign/", signing)
    assert (
        region.api("NRTH", ["admin"]).post(f"{url}countersign/", signing | {"unsecured_limit": "5"}).status_code == 403
    )
    assert len(customer.get(url).json()["signatures"]) == 1


def test_a_customer_without_a_limit_is_declined(region, applied):
    customer, url, signing = applied
    customer.post(f"{url}sign/", signing)
    region.api("NRTH").post(f"{url}countersign/", signing)
    region.request(provider="NRTH", customer="ECHO")
    region.do("decide", "R")
    assert (region["R"].status, region.afc()) == ("DECLINED", 100)


def test_one_application_at_a_time(region, applied):
    customer, url, _ = applied
    assert customer.post("/api/v1/agreements/", APPLICATION).status_code == 400
    with pytest.raises(Rejected, match="application for this service is open"):
        region.load(agreements="provider,customer,service,effective\nNRTH,ECHO,FIRM,2020-01-01\n")
    assert region.api("NRTH").post(f"{url}reject/", {"reason": "Not eligible."}).json()["status"] == "REJECTED"
    assert customer.post("/api/v1/agreements/", APPLICATION).status_code == 201
