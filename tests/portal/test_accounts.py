import re

from django.test import Client

from portal.accounts.models import Invitation
from portal.accounts.services import first_admin
from portal.tenancy.authentication import digest_of
from portal.tenancy.models import Customer, Membership, Provider, User
from portal.tenancy.walls import across_walls
from tests.region import PASSWORD, api_client, every, local

ADMIN = {"name": "Ada", "email": "ada@example.com", "password": PASSWORD}


def link_in(response):
    return re.search(r"/join/[\w-]+/", response.text)[0]


def test_the_first_administrator_needs_the_consoles_key_and_is_set_up_once(db, client):
    assert client.get("/").url == "/setup/"
    assert "not the key" in client.post("/setup/", ADMIN | {"key": "a guess"}).text
    assert not User.objects.exists()
    client.post("/setup/", ADMIN | {"key": first_admin.key()})
    assert "Add the region&#x27;s providers" in client.get("/").text
    for page in ("/", "/providers/"):
        assert 'href="/providers/new/"' in client.get(page).text.partition("<main")[2]
    assert Client().post("/setup/", ADMIN | {"key": first_admin.key()}).status_code == 404


def test_a_failed_registration_through_the_api_stores_nothing(region, client):
    def register(**changes):
        body = ADMIN | {"company": {"name": "Echo Solar", "code": "echo", "duns": "12-345-678"}} | changes
        return client.post("/api/v1/registrations/", body, "application/json")

    assert "password" in register(password="short").json()
    assert "code" in register(company={"name": "Impostor", "code": "acme"}).json()
    assert not User.objects.exists()
    assert register().status_code == 201
    assert Customer.objects.get(code="ECHO").duns == "012345678"
    assert "email" in register().json()


def test_an_invitation_works_once_and_only_for_its_address(region):
    guest, stranger = region.browser("BOLT"), region.browser("CEDAR")
    link = link_in(
        region.browser("ACME").post("/team/invite/", {"email": guest.member.user.email, "roles": ["trader"]})
    )
    assert "Sign in with that address" in stranger.post(link).text
    assert "Acme Energy" in guest.post(link, follow=True).text
    assert guest.member.user.memberships.get(customer__code="ACME").roles == ["trader"]
    assert guest.post(link).status_code == 404


def test_an_invitation_expires(region):
    guest = region.browser("BOLT")
    link = link_in(
        region.browser("ACME").post("/team/invite/", {"email": guest.member.user.email, "roles": ["trader"]})
    )
    region.at("2026-02-09 09:00")
    assert guest.get(link).status_code == 404


def test_the_regional_desk_seats_only_a_companys_first_user(region):
    desk, url = region.api(), f"/api/v1/providers/{Provider.objects.get(code='NRTH').pk}/invite/"
    assert desk.post(url, {"email": "first@example.com"}).status_code == 201
    region.member("NRTH")
    assert desk.post(url, {"email": "second@example.com"}).status_code == 409
    assert region.api("POOL").post(url, {"email": "third@example.com"}).status_code == 403


def test_roles_are_set_by_an_administrator_and_one_must_remain(region):
    admin, trader = region.member("ACME"), region.member("ACME", ["trader"])
    assert api_client(trader.user).put(f"/api/v1/members/{trader.pk}/", {"roles": ["admin"]}).status_code == 403
    api, removed = api_client(admin.user), api_client(trader.user)
    assert api.put(f"/api/v1/members/{trader.pk}/", {"roles": ["coordinator"]}).status_code == 400
    assert api.delete(f"/api/v1/members/{admin.pk}/").status_code == 409
    assert api.delete(f"/api/v1/members/{trader.pk}/").status_code == 204
    assert removed.get("/api/v1/requests/").status_code == 401


def test_a_call_can_choose_among_its_users_own_memberships(region):
    first, foreign = region.member("ACME"), region.member("CEDAR")
    second = Membership.objects.create(user=first.user, customer=Customer.objects.get(code="BOLT"), roles=["trader"])
    api = api_client(first.user)
    accounts = api.get("/api/v1/credit-accounts/", headers={"Wheelage-Membership": str(second.pk)}).json()["results"]
    assert {account["customer"] for account in accounts} == {"BOLT"}
    assert api.get("/api/v1/credit-accounts/", headers={"Wheelage-Membership": str(foreign.pk)}).status_code == 403


def test_a_provider_flags_its_own_affiliates(region):
    staff, rival = region.api("NRTH", ["regulatory"]), region.api("POOL")
    assert region.api("NRTH", ["billing"]).post("/api/v1/affiliates/", {"customer": "ACME"}).status_code == 403
    flagged = staff.post("/api/v1/affiliates/", {"customer": "ACME"}).json()
    assert flagged["affiliate_of"] == "NRTH"
    assert "Acme Energy" in region.browser("NRTH", ["auditor"]).get("/affiliates/").text
    assert "already flagged" in rival.post("/api/v1/affiliates/", {"customer": "ACME"}).json()["customer"][0]
    assert rival.delete(f"/api/v1/affiliates/{flagged['id']}/").status_code == 404
    assert staff.delete(f"/api/v1/affiliates/{flagged['id']}/").status_code == 204
    assert Customer.objects.get(code="ACME").affiliate_of is None


def test_an_older_invitation_neither_changes_roles_nor_lets_a_removed_member_back(region):
    admin, guest = region.api("ACME"), region.browser("POOL")
    user, acme = guest.member.user, Customer.objects.get(code="ACME")
    older, newer = (
        link_in(admin.post("/api/v1/invitations/", {"email": user.email, "roles": [role]}))
        for role in ("admin", "billing")
    )
    assert guest.post(older).status_code == 404 and guest.post(newer).status_code == 302
    with across_walls():
        Invitation.objects.create(
            customer=acme, email=user.email, roles=["admin"], digest=digest_of("stale"), expires_at=local("2026-02-09")
        )
    assert "You already act for" in guest.post("/join/stale/").text
    seat = user.memberships.get(customer=acme)
    assert seat.roles == ["billing"]
    assert admin.delete(f"/api/v1/members/{seat.pk}/").status_code == 204
    assert every(Invitation) == []
