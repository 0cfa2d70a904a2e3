from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request as HttpRequest
from rest_framework.response import Response

from portal.tenancy.models import Provider
from portal.tenancy.roles import Party
from portal.ui.endpoints import Endpoint, Records, instant_of
from reservations.requests import serializers
from reservations.requests.filters import RequestFilters
from reservations.requests.models import Request
from reservations.requests.orders import order_from
from reservations.requests.rules import Order
from reservations.requests.services import answering, ordering


def read_order(endpoint: Endpoint) -> tuple[Provider, Order]:
    given = endpoint.read(serializers.OrderSerializer)
    provider = given["provider"]
    for span in (given, *given.get("profile", ())):
        span.update({end: instant_of(span, end, provider.zone) for end in ("start", "stop")})
    return provider, order_from(given)


class Quotes(Endpoint):
    parties = (Party.CUSTOMER,)
    serializer_class = serializers.QuoteSerializer

    @extend_schema(request=serializers.OrderSerializer, responses={200: serializers.QuoteSerializer})
    def create(self, request: HttpRequest) -> Response:
        """Price a request at the posted rates and check it against the rulebook. Nothing is stored."""
        quote = ordering.quote(self.actor, *read_order(self))
        estimate = quote.estimate
        total = estimate.total if estimate and not estimate.missing else None
        unpriced, charges = (estimate.missing, estimate.summary()) if estimate else ("", [])
        return self.show({"faults": quote.faults, "total": total, "unpriced": unpriced, "charges": charges})


class Requests(Records):
    model = Request
    related = ("provider", "customer", "decision")
    serializer_class = serializers.ServiceRequestSerializer
    filterset_class = RequestFilters

    @extend_schema(request=serializers.OrderSerializer)
    def create(self, request: HttpRequest) -> Response:
        """Queue a request. It comes back QUEUED, and a worker evaluates it a moment later."""
        return self.show(ordering.submit(self.actor, *read_order(self)), 201)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def confirm(self, request: HttpRequest, pk: str) -> Response:
        return self.show(ordering.confirm(self.actor, self.get_object()))

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def withdraw(self, request: HttpRequest, pk: str) -> Response:
        return self.show(ordering.withdraw(self.actor, self.get_object()))

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def decide(self, request: HttpRequest, pk: str) -> Response:
        """Follow the recommendation, made afresh. For the provider's operations role."""
        return self.show(answering.decide(self.actor, self.get_object()))

    @extend_schema(request=serializers.OfferSerializer)
    @action(detail=True, methods=["post"])
    def offer(self, request: HttpRequest, pk: str) -> Response:
        """Accept, or counteroffer fewer MW."""
        return self.show(answering.offer(self.actor, self.get_object(), **self.read(serializers.OfferSerializer)))

    @extend_schema(request=serializers.DenialSerializer)
    @action(detail=True, methods=["post"])
    def deny(self, request: HttpRequest, pk: str) -> Response:
        return self.show(answering.deny(self.actor, self.get_object(), **self.read(serializers.DenialSerializer)))


ROUTES = [("quotes", Quotes), ("requests", Requests)]
