"""The OpenID Connect provider that the environment names, in the form that django-allauth's settings take."""

from typing import Any

from environ import Env


def apps(env: Env) -> list[dict[str, Any]]:
    if not (issuer := env.str("OIDC_ISSUER", "")):
        return []
    app = {
        "provider_id": "sso",
        "name": env.str("OIDC_NAME", "single sign-on"),
        "client_id": env.str("OIDC_CLIENT_ID"),
        "secret": env.str("OIDC_CLIENT_SECRET"),
        "settings": {"server_url": issuer.rstrip("/"), "oauth_pkce_enabled": True},
    }
    return [app]
