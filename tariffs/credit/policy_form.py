"""The policy as one form. A cell of a table is the field TABLE-ROW-COLUMN."""

from collections.abc import Iterator
from typing import Any

from django import forms

from portal.tables.cells import Quantity, Whole
from portal.ui.forms import CellField, money_field
from portal.units.money import figure
from tariffs.credit.policy import MEASURES, SCORECARDS, Policy
from tariffs.credit.ratings import BANDED

PERCENT, RATIO, POINTS = Quantity(0, 100), Quantity(-1000, 1000), Whole(0, 100)
CURE_DAYS, WARNING_DAYS = Whole(1, 60), Whole(1, 365)
BAND_COLUMNS = {"percent": ("Share of tangible net worth (%)", PERCENT), "score": ("Least score", POINTS)}
MEASURE_COLUMNS = {"weight": ("Weight", POINTS), "weak": ("Weak", RATIO), "strong": ("Strong", RATIO)}
TABLES: dict[str, tuple[str, str, dict[str, str], dict[str, Any]]] = {
    "bands": ("Unsecured limits", "rating", {rating: f"{rating} or better" for rating in BANDED}, BAND_COLUMNS),
    **{card: (f"Scorecard: {title.lower()}", "name", MEASURES, MEASURE_COLUMNS) for card, title in SCORECARDS.items()},
}


class PolicyForm(forms.Form):
    cap = money_field("Largest unsecured limit")
    cure_days = CellField(CURE_DAYS, label="Business days to meet a call")
    warning_days = CellField(WARNING_DAYS, label="Days' warning of expiry")
    suspends = forms.BooleanField(label="Suspend a customer that misses a cure date", required=False)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for table, (_, _, rows, columns) in TABLES.items():
            for row, label in rows.items():
                for column, (heading, read) in columns.items():
                    widget = forms.TextInput({"aria-label": f"{label}: {heading}", "inputmode": "decimal", "size": 6})
                    self.fields[f"{table}-{row}-{column}"] = CellField(read, required=False, widget=widget)

    @staticmethod
    def initial_for(policy: Policy) -> dict[str, Any]:
        values = policy.values()
        for table, (_, key, _, columns) in TABLES.items():
            for row in values.pop(table):
                values |= {f"{table}-{row[key]}-{column}": _plain(row[column]) for column in columns}
        return values

    def tables(self) -> Iterator[dict[str, Any]]:
        for table, (title, _, rows, columns) in TABLES.items():
            cells = [(label, [self[f"{table}-{row}-{column}"] for column in columns]) for row, label in rows.items()]
            yield {"title": title, "headings": [heading for heading, _ in columns.values()], "rows": cells}

    def clean(self) -> dict[str, Any]:
        if self.errors:
            return self.cleaned_data
        return self.cleaned_data | {table: list(self._filled_rows(table)) for table in TABLES}

    def _filled_rows(self, table: str) -> Iterator[dict[str, Any]]:
        _, key, rows, columns = TABLES[table]
        for row in rows:
            cells = {column: self.cleaned_data[f"{table}-{row}-{column}"] for column in columns}
            empty = [column for column, value in cells.items() if value is None]
            if not empty:
                yield {key: row, **cells}
            elif len(empty) < len(cells):
                self.add_error(f"{table}-{row}-{empty[0]}", "Fill in the whole row, or none of it.")


def _plain(value: Any) -> str:
    return figure(value).replace(",", "")
