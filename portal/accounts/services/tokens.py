import secrets

from django.db import transaction

from portal.audit import trail
from portal.audit.models import Entry
from portal.tenancy.actors import Actor
from portal.tenancy.authentication import digest_of
from portal.tenancy.models import ApiToken, User


@transaction.atomic
def issue(actor: Actor, user: User, name: str) -> tuple[ApiToken, str]:
    """The token's record, and its secret, which cannot be shown again."""
    secret = f"wh_{secrets.token_urlsafe(32)}"
    token = ApiToken.objects.create(user=user, name=name, digest=digest_of(secret))
    _audit(actor, token, "token.issued", f"Issued to {user.email}.")
    return token, secret


@transaction.atomic
def revoke(actor: Actor, token: ApiToken) -> None:
    _audit(actor, token, "token.revoked", f"Revoked for {token.user.email}.")
    token.delete()


def _audit(actor: Actor, token: ApiToken, action: str, summary: str) -> None:
    """Each company that the token can act for is told."""
    entries = []
    for membership in token.user.memberships.all():
        entry = trail.entry(actor, token, action, summary)
        entry.provider_id, entry.customer_id = membership.provider_id, membership.customer_id
        entries.append(entry)
    Entry.objects.bulk_create(entries)
