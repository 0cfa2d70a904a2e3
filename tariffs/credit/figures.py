"""The lines of the financial statements that a review takes, as every door names and reads them."""

from dataclasses import dataclass

from portal.tables.cells import Quantity
from portal.units.money import LARGEST

DOLLARS = Quantity()


@dataclass(frozen=True)
class Figure:
    name: str
    label: str
    help: str = ""
    required: bool = False
    read: Quantity = DOLLARS


FIGURES = [
    Figure("total_assets", "Total assets", required=True),
    Figure("total_liabilities", "Total liabilities", required=True),
    Figure("intangible_assets", "Intangible assets", "Goodwill included.", required=True),
    Figure("current_assets", "Current assets"),
    Figure("current_liabilities", "Current liabilities"),
    Figure("cash", "Unrestricted cash"),
    Figure("total_debt", "Total debt"),
    Figure("ebitda", "EBITDA", "Earnings or margins before interest, tax and depreciation.", read=Quantity(-LARGEST)),
    Figure("interest_expense", "Interest expense"),
    Figure("principal_due", "Principal due in the year"),
    Figure("operating_expenses", "Operating expenses", "Without depreciation."),
]
