from portal.errors import Refusal
from portal.imports.batch import Batch
from portal.imports.spec import Table, Values, row_by_row
from portal.tables import dates
from portal.tables.cells import Choice
from portal.tables.columns import Column
from portal.tenancy.companies import company_code
from tariffs.agreements.models import Agreement
from tariffs.agreements.permits import COUNTERSIGN
from tariffs.credit.services import locked_account


def _save(batch: Batch, row: Values) -> None:
    provider, customer = batch.provider(row["provider"]), batch.customer(row["customer"])
    locked_account(provider.pk, customer.pk)
    key = {"provider": provider, "customer": customer, "service": row["service"]}
    made_here = Agreement.objects.filter(**key).exclude(text="")
    if made_here.filter(status__in=Agreement.PENDING).exists():
        raise Refusal("An application for this service is open in the site. Countersign or reject it first.")
    if made_here.filter(status=Agreement.Status.EXECUTED).exclude(effective=row["effective"]).exists():
        raise Refusal("This agreement was signed in the site, so its date cannot change.", "effective")
    batch.upsert(Agreement, key | {"status": Agreement.Status.EXECUTED}, {"effective": row["effective"]})


TABLES = [
    Table(
        "agreements",
        "Service agreements that were executed earlier.",
        [
            Column("provider", company_code),
            Column("customer", company_code),
            Column("service", Choice(Agreement.Service.values)),
            Column("effective", dates.day),
        ],
        ("provider", "customer", "service"),
        row_by_row(_save),
        (COUNTERSIGN,),
    )
]
