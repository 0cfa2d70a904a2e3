"""A provider's credit policy, and the one that it starts with."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from decimal import Decimal
from itertools import pairwise
from typing import Any

from portal.errors import Refusal
from tariffs.credit.ratings import notch

MEASURES = {
    "current_ratio": "Current assets to current liabilities",
    "debt_to_capital": "Debt to debt plus equity",
    "interest_cover": "EBITDA to interest",
    "equity_to_assets": "Tangible net worth to assets",
    "debt_service_cover": "EBITDA to interest and principal",
    "days_of_cash": "Days of expenses held in cash",
}
SCORECARDS = {"corporate": "Unrated companies", "public": "Municipal utilities and cooperatives"}


@dataclass(frozen=True)
class Band:
    """A customer with at least this rating, or unrated with this score, gets `percent` of its tangible net worth."""

    rating: str
    percent: Decimal
    score: int


@dataclass(frozen=True)
class Measure:
    """A ratio earns nothing at `weak`, `weight` points at `strong`, and in proportion between."""

    name: str
    weight: int
    weak: Decimal
    strong: Decimal

    @property
    def label(self) -> str:
        return MEASURES[self.name]


@dataclass(frozen=True)
class Policy:
    bands: Sequence[Band]
    cap: Decimal
    corporate: Sequence[Measure]
    public: Sequence[Measure]
    cure_days: int
    warning_days: int
    suspends: bool

    @classmethod
    def of(cls, values: Mapping[str, Any]) -> "Policy":
        """From what `values` gave, in which decimals may have become text."""
        bands = [Band(row["rating"], Decimal(row["percent"]), row["score"]) for row in values["bands"]]
        bands.sort(key=lambda band: notch(band.rating))
        corporate, public = ([_measure(**row) for row in values[card]] for card in SCORECARDS)
        timing = values["cure_days"], values["warning_days"], values["suspends"]
        return cls(bands, Decimal(values["cap"]), corporate, public, *timing)

    def values(self) -> dict[str, Any]:
        return asdict(self)

    def scorecards(self) -> list[tuple[str, Sequence[Measure]]]:
        return [(title, getattr(self, card)) for card, title in SCORECARDS.items()]

    def check(self) -> None:
        for better, worse in pairwise(self.bands):
            if better.rating == worse.rating:
                raise Refusal(f"{better.rating} is in the table twice.")
            if better.percent < worse.percent:
                raise Refusal(f"{worse.rating} would get a larger share than the better rating {better.rating}.")
            if better.score <= worse.score:
                raise Refusal(f"{better.rating} must need a higher score than {worse.rating}.")
        for title, measures in self.scorecards():
            _check_scorecard(title, measures)


def _measure(name: str, weight: int, weak: str | Decimal, strong: str | Decimal) -> Measure:
    return Measure(name, weight, Decimal(weak), Decimal(strong))


def _check_scorecard(title: str, measures: Sequence[Measure]) -> None:
    if (total := sum(measure.weight for measure in measures)) != 100:
        raise Refusal(f"{title}: the weights add up to {total}, not 100.")
    if len({measure.name for measure in measures}) < len(measures):
        raise Refusal(f"{title}: a measure is listed twice.")
    for measure in measures:
        less_is_better = measure.name == "debt_to_capital"
        if measure.weak == measure.strong or (measure.strong < measure.weak) != less_is_better:
            side = "below" if less_is_better else "above"
            raise Refusal(f"{title}: for “{measure.label}”, the strong value must be {side} the weak one.")


# The shares are those of NYISO's 2013 table. The scorecards and the scores are Wheelage's own.
DEFAULT = Policy(
    bands=[
        Band("A+", Decimal("7.5"), 90),
        Band("A", Decimal("6.5"), 80),
        Band("A-", Decimal("5"), 70),
        Band("BBB+", Decimal("4"), 60),
        Band("BBB", Decimal("2.5"), 55),
        Band("BBB-", Decimal("1.5"), 50),
    ],
    cap=Decimal("50000000.00"),
    corporate=[
        _measure("current_ratio", 20, "0.8", "2"),
        _measure("debt_to_capital", 30, "0.7", "0.3"),
        _measure("interest_cover", 30, "1.5", "6"),
        _measure("equity_to_assets", 20, "0.1", "0.5"),
    ],
    public=[
        _measure("debt_service_cover", 35, "1", "2"),
        _measure("equity_to_assets", 25, "0.1", "0.4"),
        _measure("days_of_cash", 25, "30", "180"),
        _measure("current_ratio", 15, "0.8", "1.8"),
    ],
    cure_days=3,
    warning_days=30,
    suspends=True,
)
