from collections.abc import Collection
from datetime import date
from typing import TypeVar

from portal.audit import trail
from portal.errors import Refusal
from portal.notifications.services import notify
from portal.tenancy.actors import Actor
from portal.tenancy.models import Provider
from portal.units import clock
from portal.units.times import day_of
from tariffs.credit.models import Account, Call, Collateral, ProviderPolicy, Review
from tariffs.credit.permits import SEEK_CREDIT, SET_CREDIT
from tariffs.credit.policy import DEFAULT, Policy

R = TypeVar("R", Review, Collateral, Call)


def locked_account(provider_id: int, customer_id: int) -> Account:
    """The account, opened if need be. Whoever changes its exposure holds this lock, so headroom is used once."""
    accounts = Account.objects.select_for_update(no_key=True).order_by()
    return accounts.get_or_create(provider_id=provider_id, customer_id=customer_id)[0]


def lock(record: Account | Review | Collateral | Call) -> Account:
    return locked_account(record.provider_id, record.customer_id)


def current(record: R, statuses: Collection[str]) -> R:
    """The record as it stands under its account's lock, which must be in one of the statuses."""
    account = lock(record)
    record = type(record).objects.select_related("provider", "customer").get(pk=record.pk)
    record.account = account
    if record.status not in statuses:
        raise Refusal(f"This cannot be done, because its status is now “{record.get_status_display()}”.")
    return record


def move(actor: Actor, record: Review | Collateral | Call, status: str, summary: str) -> None:
    record.status = status
    record.save()
    trail.record(actor, record, f"credit.{record._meta.model_name}_{status.lower()}", summary)


def policy_of(provider: Provider) -> Policy:
    own = ProviderPolicy.objects.filter(provider=provider).first()
    return Policy.of(own.values) if own else DEFAULT


def today(provider: Provider) -> date:
    return day_of(clock.now(), provider.zone)


def tell_customer(record: Account | Review | Collateral | Call, subject: str, body: str = "") -> None:
    notify(record.customer, SEEK_CREDIT, f"{record.provider}: {subject}", body, record.get_absolute_url())


def tell_officers(record: Account | Review | Collateral | Call, subject: str, body: str = "") -> None:
    notify(record.provider, [SET_CREDIT], f"{record.customer}: {subject}", body, record.get_absolute_url())


def tell_both(record: Account | Review | Collateral | Call, subject: str, body: str = "") -> None:
    tell_customer(record, subject, body)
    tell_officers(record, subject, body)
