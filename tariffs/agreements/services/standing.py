"""Which agreements bind, and when. Dates decide it, so an answer about a past day never changes with a status."""

from datetime import date

from django.db.models import Max, Q, QuerySet

from portal.units.times import DAY
from tariffs.agreements.kinds import UMBRELLAS
from tariffs.agreements.models import Agreement


def in_force_on(day: date) -> QuerySet[Agreement]:
    begun = Agreement.objects.filter(status__in=Agreement.CONCLUDED, effective__lte=day)
    return begun.filter(Q(last_day=None) | Q(last_day__gte=day))


def is_in_force(provider_id: int, customer_id: int, service: str, day: date) -> bool:
    return in_force_on(day).filter(provider=provider_id, customer=customer_id, service=service).exists()


def held_umbrellas(provider_id: int, customer_id: int) -> QuerySet[Agreement]:
    """Those that stand or await a signature, and so leave no room for another of their kind."""
    umbrellas = Agreement.objects.filter(provider=provider_id, customer=customer_id, service__in=UMBRELLAS)
    return umbrellas.filter(Q(status__in=Agreement.PENDING) | Q(status__in=Agreement.BINDING, last_day=None))


def first_free_day(agreement: Agreement) -> date:
    """The earliest day on which it can take effect without overlapping what it follows."""
    if agreement.amends:
        return agreement.amends.effective or date.min
    if agreement.service not in UMBRELLAS:
        return date.min
    alike = Agreement.objects.filter(
        provider=agreement.provider_id, customer=agreement.customer_id, service=agreement.service
    )
    last_day: date | None = alike.aggregate(last=Max("last_day"))["last"]
    return last_day + DAY if last_day else date.min
