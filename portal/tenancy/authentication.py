from dataclasses import replace
from hashlib import sha256

from django.utils import timezone
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework.authentication import TokenAuthentication
from rest_framework.exceptions import AuthenticationFailed

from portal.errors import Forbidden
from portal.tenancy.actors import Actor
from portal.tenancy.models import ApiToken, User
from portal.tenancy.roles import FULL
from portal.units import clock

MEMBERSHIP_HEADER = "Wheelage-Membership"


def digest_of(secret: str) -> str:
    return sha256(secret.encode()).hexdigest()


class BearerAuthentication(TokenAuthentication):
    keyword = "Bearer"

    def authenticate_credentials(self, key: str) -> tuple[User, ApiToken]:
        token = ApiToken.objects.select_related("user").filter(digest=digest_of(key), user__is_active=True).first()
        if token is None:
            raise AuthenticationFailed("This token is unknown or was revoked.")
        if token.has_expired:
            raise AuthenticationFailed("This token has expired.")
        if token.dormant:
            raise AuthenticationFailed(f"This token will work once you follow the link sent to {token.user.email}.")
        if token.last_used_on != (today := timezone.localdate(clock.now())):
            ApiToken.objects.filter(pk=token.pk).update(last_used_on=today)
        return token.user, token


def caller(user: User, token: ApiToken | None, chosen: str | None) -> Actor:
    """The user in the chosen membership or else their first, with only the roles that the token carries."""
    memberships = user.memberships.select_related("provider", "customer")
    if token and token.membership_id:
        memberships = memberships.filter(pk=token.membership_id)
    membership = next((found for found in memberships if not chosen or str(found.pk) == chosen), None)
    if membership is None and chosen:
        raise Forbidden(f"{MEMBERSHIP_HEADER} names none of the memberships that this call can use.")
    actor = Actor.of(membership) if membership else Actor.visitor(user)
    if token and FULL not in token.scopes:
        return replace(actor, roles=actor.roles & set(token.scopes))
    return actor


class BearerScheme(OpenApiAuthenticationExtension):
    target_class = BearerAuthentication
    name = "token"

    def get_security_definition(self, auto_schema: object) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}
