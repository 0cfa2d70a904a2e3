import re

import pytest
from django.core.management import call_command
from rest_framework.test import APIClient

from portal.audit.models import Entry
from portal.tenancy.models import ApiToken, Customer, Membership
from tests.region import api_client, every

INVITATION = {"email": "new@example.com", "roles": ["trader"]}


def using(secret):
    client = APIClient(headers={"Authorization": f"Bearer {secret}"})
    client.default_format = "json"
    return client


def made_by(api, **options):
    return using(api.post("/api/v1/tokens/", {"name": "Script"} | options).json()["token"])


def test_a_token_is_stored_hashed_and_can_be_revoked(region):
    site = region.browser("ACME")
    page = site.post("/tokens/", {"name": "Script", "scopes": ["read"], "days": 30})
    secret = re.search(r"wh_[\w-]+", page.text)[0]
    assert secret not in str(ApiToken.objects.values().get())
    assert using(secret).get("/api/v1/requests/").status_code == 200
    assert "Last used 2026-02-02" in site.get("/tokens/").text
    site.post(f"/tokens/{ApiToken.objects.get().pk}/revoke/")
    assert using(secret).get("/api/v1/requests/").status_code == 401


@pytest.mark.parametrize(("scope", "status"), [("read", 403), ("trader", 403), ("admin", 201), ("full", 201)])
def test_a_token_acts_only_within_its_scope(region, scope, status):
    script = made_by(region.api("ACME"), scopes=[scope])
    assert script.get("/api/v1/members/").status_code == 200
    assert script.post("/api/v1/invitations/", INVITATION).status_code == status
    assert script.post("/api/v1/tokens/", {"name": "Wider"}).status_code == (201 if scope == "full" else 403)


def test_a_scope_cannot_add_a_role(region):
    refused = region.api("ACME", ["trader"]).post("/api/v1/tokens/", {"name": "Script", "scopes": ["admin"]})
    assert refused.json() == {"scopes": ["Choose one or more of full, read, trader."]}


def test_a_token_for_one_company_reaches_no_other(region):
    first = region.member("ACME")
    second = Membership.objects.create(user=first.user, customer=Customer.objects.get(code="BOLT"), roles=["admin"])
    script = made_by(api_client(first.user), one_company=True)
    assert script.get("/api/v1/members/", headers={"Wheelage-Membership": str(second.pk)}).status_code == 403
    first.delete()
    assert script.get("/api/v1/members/").status_code == 401


def test_a_token_expires_after_a_warning_and_so_does_one_that_it_made(region):
    site = region.browser("ACME")
    script = made_by(api_client(site.member.user), days=30)
    child = made_by(script, days=300)
    assert "about to expire" not in site.get("/").text
    region.at("2026-03-04 08:59")
    assert script.get("/api/v1/members/").status_code == 200
    assert "about to expire" in site.get("/").text
    region.at("2026-03-04 09:00")
    for client in (script, child):
        assert client.get("/api/v1/members/").json() == {"detail": "This token has expired."}


def test_the_command_prints_only_a_token_with_the_full_scope(region, capsys):
    call_command("create_token", region.member("ACME").user.email)
    [secret] = capsys.readouterr().out.splitlines()
    assert using(secret).post("/api/v1/invitations/", INVITATION).status_code == 201


def test_calls_past_a_users_limit_wait_for_the_next_minute(region, settings):
    settings.API_RATE_LIMIT = 3
    user = region.member("ACME").user
    assert [api_client(user).get("/api/v1/members/").status_code for _ in range(4)] == [200, 200, 200, 429]
    region.at("2026-02-02 09:00:45")
    assert api_client(user).get("/api/v1/members/")["Retry-After"] == "15"
    assert region.api("ACME").get("/api/v1/members/").status_code == 200
    region.at("2026-02-02 09:01")
    assert api_client(user).get("/api/v1/members/").status_code == 200


def at_two_companies(region):
    first = region.member("ACME")
    bolt = Customer.objects.get(code="BOLT")
    return first, Membership.objects.create(user=first.user, customer=bolt, roles=["trader"])


def test_a_token_held_to_one_company_is_audited_there_alone(region):
    first, _ = at_two_companies(region)
    api = api_client(first.user)
    made_by(api, name="Secret project", one_company=True)
    api.delete(f"/api/v1/tokens/{ApiToken.objects.get(name='Secret project').pk}/")
    entries = every(Entry, subject_name__contains="Secret project")
    assert [(entry.action, entry.customer.code) for entry in entries] == [
        ("token.issued", "ACME"),
        ("token.revoked", "ACME"),
    ]


@pytest.mark.parametrize(("leaves", "status"), [(0, 401), (1, 200)])
def test_a_token_never_passes_to_its_users_next_company(region, leaves, status):
    seat = at_two_companies(region)[leaves]
    api = api_client(seat.user)
    assert region.api(seat.customer.code).delete(f"/api/v1/members/{seat.pk}/").status_code == 204
    assert api.get("/api/v1/members/").status_code == status


def test_a_token_does_not_wake_when_its_removed_user_joins_another_company(region):
    seat = region.member("ACME")
    api = api_client(seat.user)
    region.api("ACME").delete(f"/api/v1/members/{seat.pk}/")
    Membership.objects.create(user=seat.user, customer=Customer.objects.get(code="BOLT"), roles=["trader"])
    assert api.get("/api/v1/requests/").status_code == 401
