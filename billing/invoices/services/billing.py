"""A worker's job: one account at a time, each in its own transaction, so that a killed run bills nothing twice."""

import logging
from collections import Counter

from django.db import InterfaceError, OperationalError, transaction
from django.db.models import Max, Min, QuerySet

from billing.invoices.models import Invoice, Line
from billing.invoices.services.drafting import lines_for
from billing.ledger import services as ledger
from portal.audit import trail
from portal.database import locks
from portal.documents import services as documents
from portal.tenancy.actors import SYSTEM
from portal.tenancy.numbering import next_number
from portal.tenancy.walls import across_walls
from portal.units import clock
from portal.units.calendars import business_day_from
from portal.units.money import ZERO, dollars
from portal.units.times import Month, day_of
from reservations.requests.services.exposure import mark_billed
from tariffs.credit.services import locked_account
from tariffs.rates.card import MissingRate
from tariffs.rates.tariff import Tariff

log = logging.getLogger(__name__)
CHANGED = "The records changed after the pre-bill was drafted, so it was redrafted and not issued."


def waiting() -> QuerySet[Invoice]:
    return Invoice.objects.exclude(task="")


@transaction.atomic
@across_walls()
def bill_next() -> bool:
    invoice = waiting().select_for_update(skip_locked=True, no_key=True).order_by("id").first()
    if invoice is None:
        return False
    # Two months of one account must not both bill the same correction.
    locks.take(f"billing {invoice.provider_id} {invoice.customer_id}")
    try:
        with transaction.atomic():
            _work_on(invoice)
    except MissingRate as gap:
        _hold(invoice, gap.message)
    except (OperationalError, InterfaceError):
        raise
    except Exception:
        log.exception("%s could not be billed.", invoice)
        _hold(invoice, "An internal error stopped this bill. The server's log has it.")
    return True


def _work_on(invoice: Invoice) -> None:
    tariff = Tariff(invoice.provider)
    lines = lines_for(tariff, invoice)
    if not lines:
        Invoice.objects.filter(pk=invoice.pk).delete()
        return
    approved = invoice.task == Invoice.Task.ISSUE
    as_approved = approved and _amounts(lines) == _amounts(list(invoice.lines.all()))
    invoice.lines.all().delete()
    Line.objects.bulk_create(lines, batch_size=1000)
    invoice.total = sum((line.amount for line in lines), ZERO)
    invoice.status, invoice.task, invoice.note = Invoice.Status.PRE_BILL, "", CHANGED if approved else ""
    if as_approved:
        _make_final(tariff, invoice)
    else:
        invoice.save()
        trail.record(
            SYSTEM, invoice, "invoice.drafted", f"Pre-bill of {dollars(invoice.total)}. {invoice.note}".strip()
        )


def _amounts(lines: list[Line]) -> Counter[tuple[object, ...]]:
    return Counter((line.service_month, line.request_id, line.code, line.collector, line.amount) for line in lines)


def _make_final(tariff: Tariff, invoice: Invoice) -> None:
    provider, customer, now = invoice.provider, invoice.customer, clock.now()
    account = locked_account(provider.pk, customer.pk)
    invoice.status, invoice.note = Invoice.Status.FINAL, ""
    invoice.number = f"{provider.code}-{next_number(f'invoices {provider.pk}'):06}"
    invoice.issued_on = day_of(now, tariff.zone)
    due = tariff.rules.at(now)["billing.payment-within"].after(now, tariff.zone)
    invoice.due_on = business_day_from(day_of(due, tariff.zone))
    invoice.parties = {
        "provider": [provider.name, *provider.address_lines, *filter(None, (provider.phone, provider.email))],
        "customer": [customer.name, *customer.address_lines],
    }
    invoice.document = documents.order(provider, customer, f"{invoice.number}.pdf", "invoices/pdf.html")
    invoice.save()
    ledger.post_invoice(provider, customer, invoice.number, invoice.issued_on, invoice.collectors)
    if through := _billed_through(invoice):
        mark_billed(tariff, account, through.bounds(tariff.zone)[1])
    trail.record(
        SYSTEM, invoice, "invoice.issued", f"Issued for {dollars(invoice.total or ZERO)}, due {invoice.due_on}."
    )


def _billed_through(invoice: Invoice) -> Month | None:
    """The last month with a final invoice and no open one before it."""
    invoices = Invoice.objects.filter(provider=invoice.provider_id, customer=invoice.customer_id)
    final = invoices.filter(status=Invoice.Status.FINAL)
    if first_open := invoices.exclude(status=Invoice.Status.FINAL).aggregate(month=Min("month"))["month"]:
        final = final.filter(month__lt=first_open)
    last = final.aggregate(month=Max("month"))["month"]
    return Month.of(last) if last else None


def _hold(invoice: Invoice, cause: str) -> None:
    invoice.refresh_from_db()
    invoice.lines.all().delete()
    invoice.status, invoice.task, invoice.note, invoice.total = Invoice.Status.HELD, "", cause, None
    invoice.save()
    trail.record(SYSTEM, invoice, "invoice.held", f"Held. {cause}", internal=True)
