from portal.errors import Refusal
from portal.imports.batch import Batch
from portal.imports.spec import Table, Values, row_by_row
from portal.tables import dates
from portal.tables.cells import Choice, Code, Quantity
from portal.tables.columns import Column
from portal.tenancy.companies import company_code
from portal.units.money import unit_price
from tariffs.rates import by_owner, zonal
from tariffs.rates.card import OFF, ON, PER_MW_MONTH, PER_MWH
from tariffs.rates.models import PathRate, RateVersion, ZoneRate
from tariffs.rates.permits import KEEP_RATES
from tariffs.rulebooks.products import Increment

PRICE = Quantity(0, 1_000_000_000, places=8, rounds=True)


def _save_version(batch: Batch, model: type[RateVersion], row: Values) -> None:
    row["provider"] = batch.provider(row["provider"])
    latest = model._default_manager.filter(**{name: row[name] for name in model.KEY}).order_by("id").last()
    if latest and all(getattr(latest, name) == value for name, value in row.items()):
        batch.note(latest, is_new=False)
        return
    if isinstance(latest, PathRate):
        row.setdefault("unit", latest.unit)
    change = f"it was {unit_price(latest.rate)}" if latest else ""
    batch.note(model._default_manager.create(**row), is_new=latest is None, change=change)


def _save_zone_rate(batch: Batch, row: Values) -> None:
    if row.setdefault("period", "") and row["increment"] not in (Increment.DAILY, Increment.HOURLY):
        raise Refusal("Only daily and hourly rates differ between on-peak and off-peak.", "period")
    _save_version(batch, ZoneRate, row)


TABLES = [
    Table(
        "rates",
        "Rates by zone. A new rate for the same date is kept as a newer version, and earlier bills are corrected.",
        [
            Column("provider", company_code),
            Column("schedule", Choice(zonal.SCHEDULES)),
            Column("zone", Code(), help="a zone, OUT for delivery outside the region, or ALL"),
            Column("increment", Choice(list(Increment))),
            Column("period", Choice([ON, OFF]), ""),
            Column("rate", PRICE, help="$/MW for the increment"),
            Column("effective", dates.day),
        ],
        ZoneRate.KEY,
        row_by_row(_save_zone_rate),
        KEEP_RATES,
    ),
    Table(
        "path_rates",
        "What each transmission owner collects on a path, under a tariff that is priced by owner.",
        [
            Column("provider", company_code),
            Column("por", Code()),
            Column("pod", Code()),
            Column("service", Choice(by_owner.SERVICES)),
            Column("collector", Code()),
            Column("rate", PRICE),
            Column("effective", dates.day),
            Column("unit", Choice([PER_MWH, PER_MW_MONTH]), PER_MWH),
        ],
        PathRate.KEY,
        row_by_row(lambda batch, row: _save_version(batch, PathRate, row)),
        KEEP_RATES,
    ),
]
