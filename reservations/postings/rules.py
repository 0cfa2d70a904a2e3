"""The periods for which capacity is posted (18 CFR 37.6): 168 hours, 30 days and 13 months."""

from collections.abc import Sequence
from datetime import datetime, tzinfo
from decimal import Decimal
from itertools import pairwise

from portal.units.times import DAY, HOUR, Month, day_of, hour_number, hour_start, midnight

COUNTS = {"hour": 168, "day": 30, "month": 13}
Period = tuple[datetime, datetime]


def periods(by: str, now: datetime, zone: tzinfo) -> list[Period]:
    """They begin with the one that is under way."""
    today, numbers = day_of(now, zone), range(COUNTS[by] + 1)
    if by == "hour":
        edges = [hour_start(hour_number(now)) + n * HOUR for n in numbers]
    elif by == "day":
        edges = [midnight(today + n * DAY, zone) for n in numbers]
    else:
        edges = [midnight(Month.of(today).plus(n).first_day, zone) for n in numbers]
    return list(pairwise(edges))


def lowest(steps: Sequence[tuple[datetime, datetime, Decimal]], period: Period) -> Decimal:
    """What could be sold for the whole period."""
    return min(mw for start, stop, mw in steps if start < period[1] and stop > period[0])
