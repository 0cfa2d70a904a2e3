from collections.abc import Iterator

from django.urls import reverse

from billing.charges.owed import chargeable
from billing.invoices.models import Invoice, Run
from billing.ledger.permits import BILL, PAY
from billing.ledger.services import balance
from portal.tenancy.actors import Actor
from portal.tenancy.roles import COMPANIES, Party
from portal.ui.menus import MOST_TODOS, Link, Todo
from portal.units import clock
from portal.units.money import ZERO, dollars
from portal.units.times import DAY, Month, day_of, midnight, months_touched


def _to_bill(actor: Actor) -> Iterator[Todo]:
    if not (actor.provider and actor.can(BILL)):
        return
    zone, runs = actor.provider.zone, list(Run.objects.annotate(**Run.tallies()))
    last = Month.of(day_of(clock.now(), zone)).plus(-1)
    started = {Month.of(run.month) for run in runs}
    for month in months_touched(min(started | {last}).bounds(zone)[0], last.bounds(zone)[1], zone):
        if month not in started and chargeable(actor.provider, *month.bounds(zone)).exists():
            url = f"{reverse('billing-run-new')}?month={month}"
            yield Todo(f"{month.name} has not been billed", "Draft its pre-bills.", url, "Bill")
    for run in runs:
        if run.pre_bills or run.held:
            yield Todo(
                str(run), f"Pre-bills to issue: {run.pre_bills}. Held: {run.held}.", run.get_absolute_url(), "Review"
            )


def _to_pay(actor: Actor) -> Iterator[Todo]:
    """Payments settle the oldest invoices first, so what is unpaid lies on the newest."""
    if not (actor.customer and actor.can(PAY)):
        return
    invoices = list(Invoice.objects.select_related("provider")[: 4 * MOST_TODOS])
    unpaid = {
        provider: balance(provider, actor.customer.pk) for provider in {invoice.provider_id for invoice in invoices}
    }
    for invoice in invoices:
        month, total, url = Month.of(invoice.month).name, invoice.total or ZERO, invoice.get_absolute_url()
        if not invoice.due_on:
            yield Todo(
                f"Pre-bill from {invoice.provider.code} for {month}", f"{dollars(total)}, not yet final.", url, "Check"
            )
        elif (owing := min(total, unpaid[invoice.provider_id])) > 0:
            unpaid[invoice.provider_id] -= owing
            due = midnight(invoice.due_on + DAY, invoice.provider.zone)
            yield Todo(f"{invoice} for {month}", f"{dollars(owing)} to pay.", url, "Open", due, invoice.provider.zone)


MENU = [
    Link("Invoices", "invoices", COMPANIES, group="Billing"),
    Link("Billing runs", "billing-runs", (Party.PROVIDER,), group="Billing"),
]
TODOS = [_to_bill, _to_pay]
