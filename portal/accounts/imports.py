from portal.accounts.permits import ADMINISTER_REGION
from portal.imports.batch import Batch
from portal.imports.spec import Table, Values, row_by_row
from portal.tables.cells import Text, zip_code
from portal.tables.columns import Column
from portal.tenancy.companies import company_code, duns
from portal.tenancy.models import Customer

COMPANY_COLUMNS = [Column("code", company_code), Column("name", Text(200)), Column("duns", duns, "")]
ADDRESS_COLUMNS = [
    Column("address", Text(200), ""),
    Column("city", Text(100), ""),
    Column("state", Text(40), ""),
    Column("zip", zip_code, ""),
]


def _save_customer(batch: Batch, row: Values) -> None:
    if row.get("affiliate_of"):
        row["affiliate_of"] = batch.provider(row["affiliate_of"], "affiliate_of")
    batch.upsert(Customer, {"code": row.pop("code")}, row)


CUSTOMERS = Table(
    "customers",
    "Companies that buy service. They can also register themselves.",
    [*COMPANY_COLUMNS, Column("affiliate_of", company_code, None, "a provider's code"), *ADDRESS_COLUMNS],
    ("code",),
    row_by_row(_save_customer),
    (ADMINISTER_REGION,),
)
