"""What a request costs. A parent pays as though nothing had changed, and a redirect pays only the difference."""

from collections.abc import Iterator
from dataclasses import replace

from portal.units.profile import Profile
from portal.units.times import Month
from reservations.requests.kinds import RequestType
from reservations.requests.models import Request
from tariffs.rates import changes
from tariffs.rates.charges import Charge, Service
from tariffs.rates.rules import application_fee
from tariffs.rates.tariff import Estimate, Tariff
from tariffs.rulebooks.products import NETWORK_CLASSES

WITHOUT_FEE = (RequestType.RESALE, RequestType.RELINQUISH)


def charges(tariff: Tariff, request: Request, profile: Profile, month: Month) -> list[Charge]:
    """Network service is charged on load and not on what is reserved, so it has none here. Raises `MissingRate`."""
    if request.request_type == RequestType.RELINQUISH or request.service_class in NETWORK_CLASSES:
        return []
    service = request.service(profile)
    if request.request_type == RequestType.REDIRECT:
        return changes.redirect(tariff.terms(month), service, list(_redirected_from(request)), month)
    if request.request_type == RequestType.RESALE and request.price is not None:
        resold = changes.at_price(tariff.terms(month), service, request.price, month)
        return [replace(charge, description=f"Resold service: {charge.description.lower()}") for charge in resold]
    return tariff.price(service, month)


def _redirected_from(request: Request) -> Iterator[Service]:
    while request.related and request.request_type in (RequestType.REDIRECT, RequestType.RESALE):
        request = request.related
        yield request.service(request.granted)


def estimate(tariff: Tariff, request: Request, profile: Profile) -> Estimate:
    return tariff.estimate(request.service(profile), lambda _, month: charges(tariff, request, profile, month))


def fee_for(tariff: Tariff, request: Request) -> list[Charge]:
    if request.imported or request.request_type in WITHOUT_FEE:
        return []
    return application_fee(tariff.rules.at(request.queued_at), request.order.product, request.provider.code)


def whole_price(tariff: Tariff, request: Request, profile: Profile) -> Estimate:
    return estimate(tariff, request, profile).plus(fee_for(tariff, request))
