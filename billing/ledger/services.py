from collections.abc import Mapping
from datetime import date
from decimal import Decimal

from django.db import transaction
from django.db.models import Sum
from django.urls import reverse

from billing.ledger.models import Entry, Posting
from billing.ledger.permits import BILL
from portal.audit import trail
from portal.errors import Refusal
from portal.tenancy.actors import Actor
from portal.tenancy.models import Customer, Provider
from portal.units import clock
from portal.units.money import ZERO, dollars
from portal.units.times import day_of
from tariffs.credit import services as credit


def balance(provider_id: int, customer_id: int) -> Decimal:
    total = Entry.objects.filter(provider=provider_id, customer=customer_id).aggregate(total=Sum("amount"))["total"]
    return total or ZERO


def post_invoice(
    provider: Provider, customer: Customer, number: str, day: date, by_collector: Mapping[str, Decimal]
) -> None:
    """What the provider collects for other transmission owners is owed on to them."""
    sides = [
        Posting(account=Posting.Account.REVENUE, amount=-amount)
        if collector in ("", provider.code)
        else Posting(account=Posting.Account.DUE_TO_OWNER, owner=collector, amount=-amount)
        for collector, amount in by_collector.items()
    ]
    _post(Entry(provider=provider, customer=customer, kind=Entry.Kind.INVOICE, day=day, reference=number), sides)


@transaction.atomic
def record_payment(
    actor: Actor, customer: Customer, amount: Decimal, day: date | None = None, reference: str = ""
) -> Entry:
    actor.require(BILL)
    assert actor.provider
    today = day_of(clock.now(), actor.provider.zone)
    if amount <= 0:
        raise Refusal("A payment is more than zero.", "amount")
    if day and day > today:
        raise Refusal("A payment is recorded once it has arrived, so its date cannot be in the future.", "day")
    entry = Entry(
        provider=actor.provider, customer=customer, kind=Entry.Kind.PAYMENT, day=day or today, reference=reference
    )
    _post(entry, [Posting(account=Posting.Account.CASH, amount=amount)])
    trail.record(actor, entry, "payment.recorded", f"{dollars(amount)} received on {entry.day}.")
    return entry


def _post(entry: Entry, sides: list[Posting]) -> None:
    """Balance `sides` against the customer's receivable, and let its exposure follow."""
    account = credit.locked_account(entry.provider_id, entry.customer_id)
    entry.amount = -sum((side.amount for side in sides), ZERO)
    entry.save()
    postings = [Posting(account=Posting.Account.RECEIVABLE, amount=entry.amount), *sides]
    for posting in postings:
        posting.entry = entry
    Posting.objects.bulk_create(postings)
    url = f"{reverse('statement')}?provider={entry.provider.code}&customer={entry.customer.code}"
    credit.post_exposure(account, "ledger", balance(entry.provider_id, entry.customer_id), "Unpaid invoices", url)
