from billing.invoices.models import Invoice, Run
from billing.invoices.services import runs
from billing.invoices.tasks import bill_accounts
from portal.errors import Refusal
from portal.replay.spec import PARTIES, Arguments, Stage, Verb
from portal.tables import dates
from portal.tables.columns import Column
from portal.tenancy.companies import company_code

MONTH = Column("month", dates.month)
RUN = [Column("provider", company_code), MONTH]


def _draft(stage: Stage, given: Arguments) -> Run:
    run = runs.draft(stage.as_provider(given["provider"]), given["month"])
    bill_accounts.run()
    return run


def _prebill(stage: Stage, given: Arguments) -> None:
    _draft(stage, given)


def _bill(stage: Stage, given: Arguments) -> Arguments:
    run = runs.issue(stage.as_provider(given["provider"]), _draft(stage, given))
    return {"held": dict(run.invoices.filter(status=Invoice.Status.HELD).values_list("customer__code", "note"))}


def _show_invoice(stage: Stage, given: Arguments) -> Arguments:
    found = Invoice.objects.filter(provider__code=given["provider"], customer__code=given["customer"])
    invoice = found.filter(month=given["month"].first_day).first()
    if invoice is None:
        raise Refusal(f"{given['provider']} has no invoice to {given['customer']} for {given['month'].name}.")
    if invoice.status == Invoice.Status.HELD:
        raise Refusal(f"The invoice is held. {invoice.note}")
    return {
        "number": invoice.number,
        "total": invoice.total,
        "charges": invoice.charges,
        "collectors": invoice.collectors,
    }


VERBS = [
    Verb("prebill", RUN, _prebill),
    Verb("bill", RUN, _bill),
    Verb("show_invoice", [*PARTIES, MONTH], _show_invoice),
]
