"""What a customer owes a provider for some months, by the records as they stand today."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from datetime import datetime

from django.db.models import Q, QuerySet

from billing.charges.rules import Item
from portal.tenancy.models import Provider
from portal.units.times import Month, day_of, months_touched
from reservations.requests.models import Request
from reservations.requests.services.exposure import fee_for
from reservations.requests.statuses import PENDING, Status
from tariffs.rates.card import MissingRate
from tariffs.rates.charges import Charge
from tariffs.rates.tariff import Tariff


def chargeable(provider: Provider, start: datetime, stop: datetime) -> QuerySet[Request]:
    in_service = Q(status=Status.CONFIRMED, start__lt=stop, stop__gt=start)
    lapsed = Q(accepted_at__gte=start, accepted_at__lt=stop) & ~Q(status__in=[*PENDING, Status.CONFIRMED])
    return Request.objects.filter(in_service | lapsed, provider=provider)


def owed_for(tariff: Tariff, customer_id: int, months: Collection[Month]) -> dict[Item, list[Charge]]:
    """Raises `MissingRate` if any of it cannot be priced."""
    start, stop = min(months).bounds(tariff.zone)[0], max(months).bounds(tariff.zone)[1]
    requests = chargeable(tariff.provider, start, stop).filter(customer=customer_id)
    owed: dict[Item, list[Charge]] = defaultdict(list)
    for request in requests.select_related("provider", "path__pod").order_by("id"):
        try:
            for month, charge in _charges(tariff, request, months):
                owed[Item(month, request.pk, charge.code, charge.collector)].append(charge)
        except MissingRate as gap:
            raise MissingRate(f"{request}: {gap.message}") from None
    return owed


def _charges(tariff: Tariff, request: Request, months: Collection[Month]) -> Iterator[tuple[Month, Charge]]:
    """The fee falls in the month that service starts or, if it is never confirmed, that it was accepted."""
    fee_time = request.accepted_at
    if request.status == Status.CONFIRMED:
        fee_time, service = request.start, request.service(request.granted)
        for month in months_touched(request.start, request.stop, tariff.zone):
            if month in months:
                yield from ((month, charge) for charge in tariff.price(service, month))
    if fee_time and (month := Month.of(day_of(fee_time, tariff.zone))) in months:
        yield from ((month, charge) for charge in fee_for(tariff, request))
