from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from portal.tenancy.roles import COMPANIES
from portal.ui.endpoints import Body, MoneyField, Records, code_of
from portal.ui.lists import PartyFilters
from tariffs.credit import services
from tariffs.credit.models import Account, Exposure


class CreditAccountSerializer(serializers.ModelSerializer[Account]):
    provider = code_of("provider")
    customer = code_of("customer")
    exposure = serializers.DecimalField(None, 2, source="total_exposure")
    available = serializers.DecimalField(None, 2, source="total_available")

    class Meta:
        model = Account
        fields = ["id", "provider", "customer", "unsecured_limit", "collateral", "exposure", "available"]


class ExposureSerializer(serializers.ModelSerializer[Exposure]):
    class Meta:
        model = Exposure
        fields = ["description", "amount"]


class Limit(Body):
    unsecured_limit = MoneyField()
    collateral = MoneyField(required=False)


class CreditAccounts(Records):
    parties = COMPANIES
    model = Account
    related = ("provider", "customer")
    serializer_class = CreditAccountSerializer
    filterset_class = PartyFilters

    def rows(self) -> QuerySet[Account]:
        return services.with_totals(super().rows())

    @extend_schema(request=Limit)
    @action(detail=True, methods=["post"])
    def limit(self, request: Request, pk: str) -> Response:
        """Set the customer's credit. For the provider's credit role."""
        services.set_limit(self.actor, self.get_object(), **self.read(Limit))
        return self.show(self.get_object())

    @extend_schema(responses=ExposureSerializer(many=True), filters=False)
    @action(detail=True, serializer_class=ExposureSerializer)
    def exposure(self, request: Request, pk: str) -> Response:
        """What the exposure is made of."""
        return self.show_page(self.get_object().items.all())


ROUTES = [("credit-accounts", CreditAccounts)]
