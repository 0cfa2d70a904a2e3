import re

from django.core import mail
from django.test import Client

from portal.audit.models import Entry
from portal.tenancy.models import User
from tests.region import PASSWORD, every, mailed_link

EVE = {"name": "Eve", "email": "eve@example.com"}
NEW_PASSWORD = "another long password"


def sign_in(email, password=PASSWORD):
    client = Client()
    client.answer = client.post("/accounts/login/", {"login": email, "password": password})
    return client


def is_signed_in(client):
    return client.get("/security/").status_code == 200


def register_by_api():
    body = EVE | {"password": PASSWORD, "company": {"name": "Echo Solar", "code": "ECHO"}}
    token = Client().post("/api/v1/registrations/", body, "application/json").json()["token"]
    return Client(headers={"Authorization": f"Bearer {token}"})


def reset_password(region, email):
    client = Client()
    client.post("/accounts/password/reset/", {"email": email})
    link = mailed_link(region, email)
    client.post(client.get(link).url, {"password1": NEW_PASSWORD, "password2": NEW_PASSWORD})
    return link


def test_a_new_account_works_only_once_its_address_is_confirmed(empty_region, client, settings):
    assert str(settings.EMAIL_FILE_PATH) in client.get("/accounts/signup/").text
    assert "Check your e-mail" in client.post("/accounts/signup/", EVE | {"password1": PASSWORD}, follow=True).text
    assert not is_signed_in(client) and not is_signed_in(sign_in(EVE["email"]))
    assert "Register your company" in client.post(mailed_link(empty_region, EVE["email"]), follow=True).text


def test_the_mail_folder_is_not_mentioned_once_there_is_a_mail_server(db, client, settings):
    settings.EMAIL_URL = "smtp://mail.invalid"
    assert "mail server" not in client.get("/accounts/signup/").text


def test_a_token_from_registration_waits_for_the_address_to_be_confirmed(empty_region):
    api = register_by_api()
    refused = api.get("/api/v1/members/")
    assert refused.status_code == 401 and "follow the link" in refused.json()["detail"]
    Client().post(mailed_link(empty_region, EVE["email"]))
    assert api.get("/api/v1/members/").json()["count"] == 1


def test_the_owner_of_an_address_takes_it_back_from_whoever_registered_with_it(empty_region):
    squatter = register_by_api()
    reset_password(empty_region, EVE["email"])
    if not is_signed_in(owner := sign_in(EVE["email"], NEW_PASSWORD)):
        owner.post(mailed_link(empty_region, EVE["email"]))
    assert is_signed_in(owner)
    assert squatter.get("/api/v1/members/").status_code == 401


def test_a_password_is_reset_by_a_link_that_works_once(region):
    old_session = region.browser("ACME")
    email = old_session.member.user.email
    link = reset_password(region, email)
    assert is_signed_in(sign_in(email, NEW_PASSWORD))
    assert not is_signed_in(sign_in(email)) and not is_signed_in(old_session)
    assert "Bad Token" in Client().get(link, follow=True).text
    assert [entry.customer.code for entry in every(Entry, action="user.password_reset")] == ["ACME"]


def test_five_wrong_passwords_pause_signing_in(empty_region):
    email = empty_region.member().user.email
    for _ in range(5):
        sign_in(email, "a guess")
    client = sign_in(email)
    assert "Too many failed" in client.answer.text and not is_signed_in(client)


def test_an_invitation_by_mail_verifies_the_address(region, client):
    region.browser("ACME").post("/team/invite/", {"email": EVE["email"], "roles": ["trader"]})
    signup = client.get(mailed_link(region, EVE["email"])).url
    invitation = client.post(signup, EVE | {"password1": PASSWORD}).url
    assert "Acme Energy" in client.post(invitation, follow=True).text
    assert User.objects.get(email=EVE["email"]).memberships.get().roles == ["trader"]


def test_the_link_shown_to_the_inviter_verifies_nothing(region, client):
    page = region.browser("ACME").post("/team/invite/", {"email": EVE["email"], "roles": ["trader"]})
    assert client.get(re.search(r"/join/[\w-]+/", page.text)[0] + "?proof=0").url.startswith("/accounts/login/")
    client.post("/accounts/signup/", EVE | {"password1": PASSWORD})
    assert not is_signed_in(client)


def test_a_mailed_invitation_does_not_verify_another_address(region, client):
    region.browser("ACME").post("/team/invite/", {"email": EVE["email"], "roles": ["trader"]})
    signup = client.get(mailed_link(region, EVE["email"])).url
    client.post(signup, {"name": "Eve", "email": "other@example.com", "password1": PASSWORD})
    assert client.get("/api/v1/users/me/").json()["email"] == EVE["email"]
    assert not is_signed_in(sign_in("other@example.com"))


def test_an_address_changes_only_once_the_new_one_is_confirmed(region):
    user = region.member("ACME").user
    client = sign_in(user.email)
    client.post("/accounts/reauthenticate/", {"password": PASSWORD})
    client.post("/accounts/email/", {"email": "new@example.com", "action_add": ""})
    assert User.objects.get(pk=user.pk).email == user.email
    client.post(mailed_link(region, "new@example.com"))
    assert User.objects.get(pk=user.pk).email == "new@example.com"
    region.work()
    assert mail.outbox[-1].to == [user.email]
