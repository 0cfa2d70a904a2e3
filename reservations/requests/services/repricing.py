"""Estimating exposure again once a provider has posted rates. Rates are only ever added, so a count tells."""

from collections import Counter
from datetime import UTC, datetime

from django.db.models import Count, QuerySet

from portal.tenancy.walls import across_walls
from reservations.requests.models import Repricing, Request
from reservations.requests.services import exposure
from reservations.requests.services.desk import at_desk
from reservations.requests.statuses import EXPOSED
from tariffs.rates.models import PathRate, ZoneRate

AT_ONCE = datetime(2000, 1, 1, tzinfo=UTC)


def next_due() -> datetime | None:
    return AT_ONCE if _counts() != _counted() else None


@across_walls()
def catch_up() -> None:
    """One account at a time, so that the queue is never kept waiting for long."""
    counts, counted = _counts(), _counted()
    changed = [int(provider) for provider, count in counts.items() if count != counted.get(provider)]
    accounts = _exposed().filter(provider__in=changed).order_by().values_list("provider", "customer").distinct()
    for provider, customer in list(accounts):
        with at_desk() as desk:
            for request in _exposed().filter(provider=provider, customer=customer):
                account = desk.account(request)
                if not account.billed_through or request.stop > account.billed_through:
                    exposure.post(desk.tariff(request), account, request)
    Repricing.objects.update_or_create(pk=1, defaults={"rate_counts": counts})


def _exposed() -> QuerySet[Request]:
    return Request.objects.filter(status__in=EXPOSED).select_related("provider", "path__pod")


def _counts() -> dict[str, int]:
    counts: Counter[str] = Counter()
    for model in (ZoneRate, PathRate):
        rows = model.objects.order_by().values_list("provider").annotate(Count("id"))
        counts.update({str(provider): count for provider, count in rows})
    return dict(counts)


def _counted() -> dict[str, int]:
    return Repricing.objects.values_list("rate_counts", flat=True).first() or {}
