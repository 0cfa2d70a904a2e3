"""The next simultaneous windows, whose seeds are committed to before they open."""

from bisect import bisect_right
from dataclasses import dataclass
from datetime import datetime

from portal.tenancy.models import Provider
from portal.units import clock
from portal.units.times import DAY, day_of, midnight
from reservations.requests.rules.lottery import commitment
from reservations.requests.services.window import seed_for
from tariffs.rulebooks.history import History
from tariffs.rulebooks.products import PRODUCTS, product_key
from tariffs.rulebooks.spans import Lead, Span

FURTHEST_START_DAYS = 40_000


@dataclass(frozen=True)
class Window:
    provider: Provider
    opens_at: datetime
    closes_at: datetime
    seed_sha256: str


def upcoming() -> list[Window]:
    windows = []
    for provider in Provider.objects.all():
        rules = History(provider).at(clock.now())
        keys = [key for product in PRODUCTS if rules.offers(key := product_key(*product))]
        limits = {(rules[f"{key}.earliest"], rules[f"{key}.window"]) for key in keys}
        for opens, closes in sorted({_next(provider, lead, span) for lead, span in limits if lead and span}):
            windows.append(Window(provider, opens, closes, commitment(seed_for(provider, closes))))
    return windows


def _next(provider: Provider, earliest: Lead, length: Span) -> tuple[datetime, datetime]:
    """The first window that has not closed, among those of each day on which service could start."""
    now, zone = clock.now(), provider.zone

    def opens(days: int) -> datetime:
        return earliest.of(midnight(day_of(now, zone) + days * DAY, zone), zone)

    days = bisect_right(range(FURTHEST_START_DAYS), now, key=lambda days: length.after(opens(days), zone))
    return opens(days), length.after(opens(days), zone)
