from dataclasses import dataclass
from datetime import datetime, tzinfo
from decimal import Decimal

from django.utils import timezone

from portal.units import clock
from reservations.capacity import books, services
from reservations.grid.models import Flowgate, Path
from reservations.postings import rules


@dataclass(frozen=True)
class Posted:
    start: datetime
    stop: datetime
    firm_mw: Decimal
    non_firm_mw: Decimal


def zone_of(element: Flowgate | Path) -> tzinfo:
    return element.provider.zone if isinstance(element, Path) else timezone.get_default_timezone()


def posting(element: Flowgate | Path, by: str) -> list[Posted]:
    """A flowgate's AFC, or a path's ATC within both its TTC and its flowgates. It is empty if nothing limits it."""
    periods = rules.periods(by, clock.now(), zone_of(element))
    start, stop = periods[0][0], periods[-1][1]
    with books.reading() as region:
        firm, non_firm = (
            services.sellable(region, element, start, stop, firm=is_firm)
            if isinstance(element, Path)
            else services.available(region, element, start, stop, firm=is_firm)
            for is_firm in (True, False)
        )
    if firm is None or non_firm is None:
        return []
    return [Posted(*period, rules.lowest(firm, period), rules.lowest(non_firm, period)) for period in periods]
