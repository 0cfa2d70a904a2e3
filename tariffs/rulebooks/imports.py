from collections import defaultdict
from datetime import date

from portal.accounts.imports import ADDRESS_COLUMNS, COMPANY_COLUMNS, CUSTOMERS
from portal.accounts.permits import ADMINISTER_REGION
from portal.imports.batch import Batch
from portal.imports.spec import Table, Values, row_by_row
from portal.tables import dates
from portal.tables.cells import Choice, Text, email
from portal.tables.columns import Column
from portal.tenancy.companies import company_code
from portal.tenancy.models import Provider
from tariffs.rulebooks.history import History
from tariffs.rulebooks.models import Revision
from tariffs.rulebooks.rules import SHIPPED_NAMES, Provision


def _save_provider(batch: Batch, row: Values) -> None:
    batch.upsert(Provider, {"code": row.pop("code")}, row | {"time_zone": row["time_zone"].key})


def _load_rules(batch: Batch) -> None:
    changes: dict[tuple[Provider, date], Values] = defaultdict(dict)

    def gather(row: Values) -> None:
        provider, key = batch.provider(row["provider"]), row["rule"].lower()
        Provision.read(key, row["value"], "")
        current = History(provider).on(row["effective"]).provisions[key]
        section = row.get("section") or current.section
        if (row["value"], section) == (current.text, current.section):
            batch.note(provider, is_new=False)
        else:
            changes[provider, row["effective"]][key] = {"value": row["value"], "section": section}

    batch.each(gather)
    for (provider, effective), rules in changes.items():
        summary = "; ".join(f"{key}: {change['value']}" for key, change in rules.items())
        batch.note(
            Revision.objects.create(provider=provider, effective=effective, changes=rules), is_new=True, change=summary
        )
    for provider in {provider for provider, _ in changes}:
        for problem in History(provider).contradictions():
            batch.complain_about("rules", (), f"{provider.code}: {problem}")


PROVIDERS = Table(
    "providers",
    "Companies that sell service, each under one of the shipped rulebooks.",
    [
        *COMPANY_COLUMNS,
        Column("rulebook", Choice(SHIPPED_NAMES)),
        Column("time_zone", dates.time_zone, help="such as America/Chicago"),
        Column("ferc_company_id", Text(12), ""),
        Column("contact_name", Text(120), ""),
        Column("contact_title", Text(120), ""),
        *ADDRESS_COLUMNS,
        Column("phone", Text(40), ""),
        Column("email", email, ""),
    ],
    ("code",),
    row_by_row(_save_provider),
    (ADMINISTER_REGION,),
)
RULES = Table(
    "rules",
    "Changes to a provider's rulebook, from a date.",
    [
        Column("provider", company_code),
        Column("rule", Text(80), help="such as firm-daily.automatic"),
        Column("value", Text(200), ""),
        Column("effective", dates.day),
        Column("section", Text(100), ""),
    ],
    ("provider", "rule", "effective"),
    _load_rules,
    (),
)
# A customer may be a provider's affiliate, so it loads after the providers.
TABLES = [PROVIDERS, CUSTOMERS, RULES]
