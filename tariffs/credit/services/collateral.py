from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from django.core.files import File
from django.db import transaction

from portal.documents import attachments
from portal.errors import Refusal
from portal.tenancy.actors import SYSTEM, Actor
from portal.units import clock
from portal.units.money import dollars
from portal.units.times import DAY, midnight
from tariffs.credit.models import Account, Collateral
from tariffs.credit.permits import EITHER_SIDE, SET_CREDIT
from tariffs.credit.services import calls
from tariffs.credit.services.common import (
    current,
    lock,
    move,
    policy_of,
    tell_both,
    tell_customer,
    tell_officers,
    today,
)

Kind, Status = Collateral.Kind, Collateral.Status


@transaction.atomic
def add(
    actor: Actor,
    account: Account,
    kind: str,
    amount: Decimal,
    issuer: str = "",
    reference: str = "",
    expires_on: date | None = None,
    file: "File[Any] | None" = None,
) -> Collateral:
    """What a customer offers waits for an officer. What an officer records counts at once."""
    actor.require(*EITHER_SIDE, on=account)
    account = lock(account)
    item = Collateral(provider=account.provider, customer=account.customer, account=account)
    item.kind, item.amount, item.issuer, item.reference = kind, amount, issuer, reference
    _check(item)
    _set_expiry(item, expires_on)
    if actor.customer:
        move(actor, item, Status.OFFERED, "Offered.")
        tell_officers(item, f"{_named(item)} is offered")
    else:
        _hold(actor, item, "Received.")
    if file:
        attachments.attach(actor, item, file)
    return item


def _check(item: Collateral) -> None:
    if item.amount <= 0:
        raise Refusal("Collateral is more than zero.", "amount")
    if item.kind != Kind.CASH and not item.issuer:
        raise Refusal(f"Name the {'bank' if item.kind == Kind.LETTER else 'parent'} that stands behind it.", "issuer")


def _set_expiry(item: Collateral, last_day: date | None) -> None:
    if last_day is None and item.kind == Kind.LETTER:
        raise Refusal("A letter of credit has an expiry date.", "expires_on")
    if last_day and item.kind == Kind.CASH:
        raise Refusal("Cash does not expire.", "expires_on")
    if last_day and last_day < today(item.provider):
        raise Refusal("This date has passed.", "expires_on")
    item.expires_on, item.expires_at = last_day, midnight(last_day + DAY, item.provider.zone) if last_day else None


def _hold(actor: Actor, item: Collateral, summary: str) -> None:
    if item.expires_at:
        item.check_at = item.expires_at - timedelta(days=policy_of(item.provider).warning_days)
    move(actor, item, Status.HELD, summary)
    tell_customer(item, f"{_named(item)} now counts{f', until {item.expires_on}' if item.expires_on else ''}")
    calls.settle(lock(item))


def _named(item: Collateral) -> str:
    return f"a {item.get_kind_display().lower()} of {dollars(item.amount)}"


@transaction.atomic
def accept(actor: Actor, item: Collateral) -> Collateral:
    actor.require(SET_CREDIT, on=item)
    item = current(item, [Status.OFFERED])
    if item.has_expired:
        raise Refusal(f"It expired on {item.expires_on}.")
    _hold(actor, item, "Accepted.")
    return item


@transaction.atomic
def refuse(actor: Actor, item: Collateral, reason: str) -> Collateral:
    actor.require(SET_CREDIT, on=item)
    item = current(item, [Status.OFFERED])
    item.reason = reason
    move(actor, item, Status.REFUSED, f"Refused. {reason}")
    tell_customer(item, f"{_named(item)} was refused", reason)
    return item


@transaction.atomic
def renew(actor: Actor, item: Collateral, expires_on: date, file: "File[Any] | None" = None) -> Collateral:
    actor.require(SET_CREDIT, on=item)
    item = current(item, [Status.HELD, Status.EXPIRED])
    before = item.expires_on
    if before is None:
        raise Refusal("It does not expire, so there is nothing to renew.")
    if expires_on <= before:
        raise Refusal(f"A renewal runs past {before}.", "expires_on")
    _set_expiry(item, expires_on)
    _hold(actor, item, f"Renewed from {before} to {expires_on}.")
    if file:
        attachments.attach(actor, item, file)
    return item


@transaction.atomic
def release(actor: Actor, item: Collateral, reason: str) -> Collateral:
    actor.require(SET_CREDIT, on=item)
    item = current(item, [Status.HELD])
    if not item.has_expired and (short := item.amount - item.account.available) > 0:
        raise Refusal(f"Without it the customer's exposure would be {dollars(short)} more than its cover.")
    item.reason, item.check_at = reason, None
    move(actor, item, Status.RELEASED, f"Released. {reason}")
    tell_customer(item, f"{_named(item)} is released", reason)
    return item


@transaction.atomic
def attach(actor: Actor, item: Collateral, file: "File[Any]") -> Collateral:
    actor.require(*EITHER_SIDE, on=item)
    attachments.attach(actor, current(item, [Status.OFFERED, Status.HELD]), file)
    return item


def watch_expiry(account: Account) -> None:
    """Warn of what is soon to expire on the locked account, and close what has."""
    for item in account.instruments.filter(check_at__lte=clock.now()):
        if item.has_expired:
            item.check_at = None
            move(SYSTEM, item, Status.EXPIRED, "Expired, and no longer counts.")
            tell_both(item, f"{_named(item)} has expired", f"Available credit is {dollars(account.available)}.")
        else:
            item.check_at = item.expires_at
            item.save(update_fields=["check_at"])
            tell_both(item, f"{_named(item)} expires on {item.expires_on}", "Unless renewed, it then stops counting.")
