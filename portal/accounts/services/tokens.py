import secrets
from collections.abc import Sequence
from datetime import timedelta

from django.db import transaction

from portal.accounts.services.security import audit
from portal.errors import Forbidden, Refusal
from portal.tenancy.actors import Actor
from portal.tenancy.authentication import digest_of
from portal.tenancy.models import ApiToken, User
from portal.tenancy.roles import FULL, READ, ROLES_OF
from portal.units import clock

USUAL_DAYS, MOST_DAYS = 90, 366


@transaction.atomic
def issue(
    actor: Actor,
    user: User,
    name: str,
    scopes: Sequence[str] = (FULL,),
    days: int | None = None,
    *,
    one_company: bool = False,
    dormant: bool = False,
    maker: ApiToken | None = None,
) -> tuple[ApiToken, str]:
    """The token's record, and its secret, which cannot be shown again. `maker` is the token that asks for it."""
    secret = f"wh_{secrets.token_urlsafe(32)}"
    token = ApiToken(user=user, name=name, digest=digest_of(secret), scopes=_checked(actor, scopes), dormant=dormant)
    token.expires_at = None if days is None else clock.now() + timedelta(days=days)
    if one_company:
        token.membership = user.memberships.get(provider=actor.provider, customer=actor.customer)
    if maker:
        _check_maker(maker)
        token.expires_at = min(filter(None, (token.expires_at, maker.expires_at)), default=None)
    token.save()
    audit(actor, user, token, "token.issued", f"Issued to {user.email}. Scope: {token.scope_names}.")
    return token, secret


def _checked(actor: Actor, scopes: Sequence[str]) -> list[str]:
    offered = [FULL, READ, *(role.value for role in ROLES_OF.get(actor.party, ()) if role in actor.roles)]
    if not scopes or not set(scopes) <= set(offered):
        raise Refusal(f"Choose one or more of {', '.join(offered)}.", "scopes")
    if FULL in scopes and set(scopes) - {FULL, READ}:
        raise Refusal("Choose either everything or some roles.", "scopes")
    return [FULL] if FULL in scopes else [scope for scope in offered if scope in scopes]


def _check_maker(maker: ApiToken) -> None:
    if not maker.is_unlimited:
        raise Forbidden("Only a token with the full scope, for all of your companies, can make or revoke others.")


@transaction.atomic
def revoke(actor: Actor, token: ApiToken, maker: ApiToken | None = None) -> None:
    if maker and maker != token:
        _check_maker(maker)
    audit(actor, token.user, token, "token.revoked", f"Revoked for {token.user.email}.")
    token.delete()


def wake(user: User) -> None:
    """Single sign-on wipes the password of an unverified account, whose registrant need not own the address."""
    if user.has_usable_password():
        user.tokens.filter(dormant=True).update(dormant=False)
    else:
        drop_dormant(user)


def drop_dormant(user: User) -> None:
    """Whoever registered with this address need not be its owner, who has now taken the account over."""
    user.tokens.filter(dormant=True).delete()
