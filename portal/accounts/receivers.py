"""django-allauth makes some changes itself, and reports them only by signal."""

from functools import partial
from typing import Any

from allauth.account import signals as account
from allauth.account.models import EmailAddress
from allauth.mfa import signals as mfa

from portal.accounts.services import security, tokens
from portal.tenancy.actors import Actor
from portal.tenancy.models import User

AUDITED = [
    (account.password_set, "user.password_set", "Set a password."),
    (account.password_changed, "user.password_changed", "Changed their password."),
    (account.password_reset, "user.password_reset", "Reset their password by e-mail."),
    (mfa.authenticator_added, "user.mfa_added", "Set up {factor}."),
    (mfa.authenticator_removed, "user.mfa_removed", "Removed {factor}."),
    (mfa.authenticator_reset, "user.mfa_reset", "Replaced {factor}."),
]
FACTORS = {"totp": "an authenticator app", "recovery_codes": "recovery codes"}


def _audit(action: str, summary: str, user: User, authenticator: Any = None, **others: Any) -> None:
    factor = FACTORS[authenticator.type] if authenticator else ""
    security.audit(Actor.visitor(user), user, user, action, summary.format(factor=factor))


def _confirmed(email_address: EmailAddress, **others: Any) -> None:
    user = email_address.user
    security.audit(Actor.visitor(user), user, user, "user.email_verified", f"Verified {email_address.email}.")


def _reset(user: User, **others: Any) -> None:
    tokens.drop_dormant(user)


def connect() -> None:
    for signal, action, summary in AUDITED:
        signal.connect(partial(_audit, action, summary), weak=False, dispatch_uid=action)
    account.email_confirmed.connect(_confirmed)
    account.password_reset.connect(_reset)
