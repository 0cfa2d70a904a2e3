"""What offered and confirmed service will cost, as posted to the customer's credit account."""

from datetime import datetime
from decimal import Decimal

from portal.units import clock
from portal.units.money import ZERO
from portal.units.profile import Profile
from portal.units.times import Month, day_of, shifted
from reservations.requests.models import Request
from reservations.requests.services import charging
from reservations.requests.statuses import EXPOSED
from tariffs.credit.models import Account
from tariffs.credit.services import post_exposure
from tariffs.rates.tariff import Estimate, Tariff


def unbilled(tariff: Tariff, account: Account, request: Request, profile: Profile) -> Estimate:
    """The charges for the first few months of the service that has not been billed."""
    now = clock.now()
    begin = max(request.start, account.billed_through or request.start)
    if request.imported and not account.billed_through:
        # Its earlier months are history: they were billed elsewhere, if at all.
        begin = max(begin, Month.of(day_of(now, tariff.zone)).bounds(tariff.zone)[0])
    end = shifted(begin, tariff.zone, months=tariff.rules.at(now)["credit.exposure-months"])
    estimate = charging.estimate(tariff, request, profile.between(begin, end))
    return estimate.plus(charging.fee_for(tariff, request) if begin == request.start else [])


def post(tariff: Tariff, account: Account, request: Request) -> None:
    amount: Decimal = (
        unbilled(tariff, account, request, request.chargeable).total if request.status in EXPOSED else ZERO
    )
    post_exposure(account, request.holder, amount, f"{request}: {request.summary}", request.get_absolute_url())


def mark_billed(tariff: Tariff, account: Account, through: datetime) -> None:
    """Service up to `through` is now on invoices, so each reservation's exposure moves on to its next months."""
    if account.billed_through and through <= account.billed_through:
        return
    before, account.billed_through = account.billed_through, through
    account.save(update_fields=["billed_through"])
    repost(tariff, account, ending_after=before)


def repost(tariff: Tariff, account: Account, *, ending_after: datetime | None) -> None:
    live = Request.objects.filter(provider=account.provider_id, customer=account.customer_id, status__in=EXPOSED)
    live = live.filter(stop__gt=ending_after) if ending_after else live
    for request in live.select_related("provider", "path__pod"):
        post(tariff, account, request)
