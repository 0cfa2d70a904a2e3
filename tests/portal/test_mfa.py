import base64
import hmac
import re
import time

from django.core.management import call_command
from django.test import Client

from portal.audit.models import Entry
from tests.region import PASSWORD, api_client, every


def code_for(secret, steps_ahead=0):
    """RFC 6238."""
    step = int(time.time()) // 30 + steps_ahead
    digest = hmac.digest(base64.b32decode(secret), step.to_bytes(8), "sha1")
    start = digest[-1] & 15
    return f"{(int.from_bytes(digest[start : start + 4]) & 0x7FFFFFFF) % 10**6:06}"


def signed_in(user):
    client = Client()
    client.post("/accounts/login/", {"login": user.email, "password": PASSWORD})
    return client


def enrol(client):
    client.post("/accounts/reauthenticate/", {"password": PASSWORD})
    secret = re.search(r'value="([A-Z2-7]{32})"', client.get("/accounts/2fa/totp/activate/").text)[1]
    assert client.post("/accounts/2fa/totp/activate/", {"code": code_for(secret)}).status_code == 302
    return secret


def test_an_enrolled_user_needs_a_code_until_the_operator_resets_it(region, django_capture_on_commit_callbacks):
    user = region.member("NRTH").user
    with django_capture_on_commit_callbacks(execute=True):
        secret = enrol(signed_in(user))
    client = signed_in(user)
    client.post("/accounts/2fa/authenticate/", {"code": code_for(secret, steps_ahead=9)})
    assert client.get("/team/").status_code == 302
    client.post("/accounts/2fa/authenticate/", {"code": code_for(secret, steps_ahead=1)})
    assert client.get("/team/").status_code == 200
    assert "Set up an authenticator app." in [entry.summary for entry in every(Entry, action="user.mfa_added")]
    call_command("reset_mfa", user.email)
    assert signed_in(user).get("/team/").status_code == 200


def test_a_provider_requires_it_of_its_staff_in_the_site_and_through_tokens(region):
    admin, clerk = signed_in(region.member("NRTH").user), region.member("NRTH", ["billing"]).user
    site, api = signed_in(clerk), api_client(clerk)
    assert "lock yourself out" in admin.post("/team/mfa/", {"required": "on"}).text
    assert api.put("/api/v1/members/mfa/", {"requires_mfa": True}).status_code == 403
    enrol(admin)
    admin.post("/team/mfa/", {"required": "on"})

    assert site.get("/invoices/").url == "/security/"
    assert "requires two-factor" in api.get("/api/v1/invoices/").json()["detail"]
    assert site.get("/api/v1/invoices/").status_code == 403
    assert region.api("ACME").get("/api/v1/invoices/").status_code == 200
    assert region.api("POOL").get("/api/v1/invoices/").status_code == 200

    enrol(site)
    assert site.get("/invoices/").status_code == api.get("/api/v1/invoices/").status_code == 200
    site.post("/accounts/2fa/totp/deactivate/")
    assert api.get("/api/v1/invoices/").status_code == 403


def test_the_regional_desk_requires_it_by_setting(empty_region, settings):
    settings.REGION_REQUIRES_MFA = True
    assert empty_region.browser().get("/team/").url == "/security/"
