"""What billing staff do: draft a month's pre-bills, and issue them. Workers do the rest, an account at a time."""

from django.db import transaction

from billing.charges.owed import chargeable
from billing.invoices.models import Invoice, Run
from billing.invoices.tasks import bill_accounts
from billing.ledger.permits import BILL
from portal.audit import trail
from portal.errors import Refusal
from portal.jobs.doorbell import ring
from portal.tenancy.actors import Actor
from portal.units import clock
from portal.units.times import Month

MOST_WORKERS = 8


@transaction.atomic
def draft(actor: Actor, month: Month) -> Run:
    """Make or remake the pre-bills. Final invoices are left as they are."""
    actor.require(BILL)
    provider = actor.provider
    assert provider
    if month.bounds(provider.zone)[1] > clock.now():
        raise Refusal(f"{month.name} has not ended yet.", "month")
    run, _ = Run.objects.select_for_update(no_key=True).get_or_create(provider=provider, month=month.first_day)
    earliest = Month.of(min(Run.objects.filter(provider=provider).values_list("month", flat=True)))
    served = chargeable(provider, earliest.bounds(provider.zone)[0], month.bounds(provider.zone)[1])
    customers = set(served.order_by().values_list("customer", flat=True).distinct())
    customers |= set(Invoice.objects.filter(provider=provider, month__lt=run.month).values_list("customer", flat=True))
    customers -= set(run.invoices.values_list("customer", flat=True))
    Invoice.objects.bulk_create(
        Invoice(run=run, provider=provider, customer_id=pk, month=run.month) for pk in sorted(customers)
    )
    _ring_for(run.invoices.exclude(status=Invoice.Status.FINAL).update(task=Invoice.Task.DRAFT))
    trail.record(actor, run, "billing.drafted", "Pre-bills were ordered.")
    return run


@transaction.atomic
def issue(actor: Actor, run: Run) -> Run:
    """Make every pre-bill final. An account that is held waits for a later draft, and the rest go on."""
    actor.require(BILL, on=run)
    run = Run.objects.select_for_update(no_key=True).get(pk=run.pk)
    if run.invoices.filter(task=Invoice.Task.DRAFT).exists():
        raise Refusal("The pre-bills are still being drafted.")
    count = run.invoices.filter(status=Invoice.Status.PRE_BILL, task="").update(task=Invoice.Task.ISSUE)
    run.issued_at = run.issued_at or clock.now()
    run.save(update_fields=["issued_at"])
    _ring_for(count)
    trail.record(actor, run, "billing.issued", f"Pre-bills approved as final: {count}.")
    return run


def _ring_for(accounts: int) -> None:
    for _ in range(min(accounts, MOST_WORKERS)):
        ring(bill_accounts)
