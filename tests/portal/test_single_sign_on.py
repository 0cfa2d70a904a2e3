"""OpenID Connect, against an identity provider that answers inside this process."""

import base64
import hashlib
import json
import time
from urllib.parse import parse_qsl, urlsplit

import environ
import jwt
import pytest
import requests
from cryptography.hazmat.primitives.asymmetric import ec
from django.test import Client

from portal.accounts import single_sign_on
from portal.tenancy.models import User
from tests.region import PASSWORD, mailed_link

ISSUER = "https://issuer.invalid"
LOGIN = "/accounts/oidc/sso/login/"


class Issuer:
    key = ec.generate_private_key(ec.SECP256R1())

    def sign_in(self, audience="wheelage", **claims):
        client = Client()
        self.asked = dict(parse_qsl(urlsplit(client.post(LOGIN).url).query))
        self.audience, self.claims = audience, {"sub": "42", "name": "Eve Trader", "email_verified": True} | claims
        client.get(self.asked["redirect_uri"], {"code": "the code", "state": self.asked["state"]})
        return client.get("/api/v1/users/me/").json()

    def send(self, request, **options):
        answers = {"/.well-known/openid-configuration": self.describe, "/token": self.redeem, "/me": self.identify}
        response = requests.Response()
        response.status_code, response.headers["Content-Type"] = 200, "application/json"
        response._content = json.dumps(answers[request.url.removeprefix(ISSUER)](request)).encode()
        return response

    def describe(self, request):
        paths = {"authorization_endpoint": "/ask", "token_endpoint": "/token", "userinfo_endpoint": "/me"}
        return {name: ISSUER + path for name, path in (paths | {"jwks_uri": "/keys", "issuer": ""}).items()}

    def redeem(self, request):
        form = dict(parse_qsl(request.body))
        challenge = base64.urlsafe_b64encode(hashlib.sha256(form["code_verifier"].encode()).digest()).rstrip(b"=")
        assert (form["code"], form["client_secret"]) == ("the code", "shared secret")
        assert challenge.decode() == self.asked["code_challenge"]
        claims = self.claims | {"iss": ISSUER, "aud": self.audience, "exp": int(time.time()) + 600}
        claims |= {"iat": int(time.time())} | {name: self.asked[name] for name in self.asked.keys() & {"nonce"}}
        return {"access_token": "access", "id_token": jwt.encode(claims, self.key, "ES256")}

    def identify(self, request):
        assert request.headers["Authorization"] == "Bearer access"
        return self.claims


@pytest.fixture
def issuer(empty_region, settings, monkeypatch):
    for name, value in {"ISSUER": ISSUER, "CLIENT_ID": "wheelage", "CLIENT_SECRET": "shared secret"}.items():
        monkeypatch.setenv(f"OIDC_{name}", value)
    settings.SOCIALACCOUNT_PROVIDERS = {"openid_connect": {"APPS": single_sign_on.apps(environ.Env())}}
    mock = Issuer()
    monkeypatch.setattr(requests.Session, "send", mock.send)
    return mock


def test_it_is_off_without_the_setting(db, client):
    assert "Continue with" not in client.get("/accounts/login/").text
    assert client.post(LOGIN).status_code == 404


def test_a_new_person_gets_an_account(issuer, client):
    assert "Continue with single sign-on" in client.get("/accounts/login/").text
    me = issuer.sign_in(email="Eve@Example.com")
    assert (me["name"], me["email"]) == ("Eve Trader", "eve@example.com")
    assert not User.objects.get().has_usable_password()


def test_an_existing_account_is_entered_only_by_an_address_that_the_issuer_verified(issuer, empty_region):
    user = empty_region.member().user
    assert "email" not in issuer.sign_in(email=user.email, email_verified=False)
    assert issuer.sign_in(email=user.email)["name"] == user.name
    assert User.objects.count() == 1


def test_an_identity_meant_for_another_site_is_refused(issuer):
    assert "email" not in issuer.sign_in(audience="another site", email="eve@example.com")
    assert not User.objects.exists()


def test_a_strangers_registration_token_never_wakes_once_the_owner_has_signed_in(issuer, empty_region):
    body = {"email": "eve@example.com", "name": "Other", "password": PASSWORD, "company": {"name": "X", "code": "XX"}}
    secret = Client().post("/api/v1/registrations/", body, "application/json").json()["token"]
    assert User.objects.get().tokens.get().membership.customer.code == "XX"
    issuer.sign_in(email="eve@example.com")
    Client().post(mailed_link(empty_region, "eve@example.com"))
    assert Client().get("/api/v1/users/me/", headers={"Authorization": f"Bearer {secret}"}).status_code == 401
    assert not User.objects.get().tokens.exists()
