"""A party can require a second factor of everyone who acts for it, in the site and through tokens."""

from allauth.mfa.models import Authenticator
from django.conf import settings
from django.db.models import QuerySet

from portal.tenancy.actors import Actor
from portal.tenancy.models import User
from portal.tenancy.roles import Party


def authenticator_apps() -> QuerySet[Authenticator]:
    return Authenticator.objects.filter(type=Authenticator.Type.TOTP)


def is_enrolled(user: User) -> bool:
    return authenticator_apps().filter(user=user).exists()


def is_required(actor: Actor) -> bool:
    if company := actor.provider or actor.customer:
        return company.requires_mfa
    return actor.party == Party.REGION and settings.REGION_REQUIRES_MFA


def bar(actor: Actor) -> str:
    """Why this person may not act for the party yet, if they may not."""
    if actor.user and is_required(actor) and not is_enrolled(actor.user):
        return f"{actor.party_name} requires two-factor authentication. Set up an authenticator app under Security."
    return ""
