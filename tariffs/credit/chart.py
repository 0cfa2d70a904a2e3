"""Cover and exposure as two stacked bars on one scale. Positions are percentages of the longer bar."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from portal.units.money import ZERO
from tariffs.credit.models import Account

COVER_COLOURS = ["#0d6070", "#6fb3bf"]
EXPOSURE_COLOURS = ["#8a3c06", "#c2620f", "#e39b4a", "#f0c48c", "#82909c"]


@dataclass(frozen=True)
class Segment:
    label: str
    amount: Decimal
    colour: str
    x: str
    width: str


@dataclass(frozen=True)
class Bar:
    label: str
    total: Decimal
    segments: list[Segment]


def bars(account: Account) -> list[Bar]:
    exposure = account.exposure
    largest = [(item.description, item.amount) for item in account.items.all()[: len(EXPOSURE_COLOURS) - 1]]
    rest = ("Everything else", exposure - sum(amount for _, amount in largest))
    cover = [("Unsecured limit", account.unsecured_limit or ZERO), ("Collateral", account.valid_collateral)]
    if not (scale := max(account.cover, exposure)):
        return []
    return [_bar("Cover", cover, COVER_COLOURS, scale), _bar("Exposure", [*largest, rest], EXPOSURE_COLOURS, scale)]


def _bar(label: str, parts: Sequence[tuple[str, Decimal]], colours: Sequence[str], scale: Decimal) -> Bar:
    total, segments = ZERO, []
    for (name, amount), colour in zip(parts, colours, strict=False):
        if amount > 0:
            segments.append(Segment(name, amount, colour, f"{100 * total / scale:.3f}", f"{100 * amount / scale:.3f}"))
            total += amount
    return Bar(label, total, segments)
