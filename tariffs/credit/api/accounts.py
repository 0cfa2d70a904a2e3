from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from portal.ui.endpoints import Body, MoneyField, Reason
from tariffs.credit.api.common import CreditRecords, CreditSerializer
from tariffs.credit.api.policy import CreditPolicyBody, shown
from tariffs.credit.filters import AccountFilters
from tariffs.credit.models import Account, Exposure
from tariffs.credit.services import accounts, calls


class CreditAccountSerializer(CreditSerializer):
    valid_collateral = serializers.DecimalField(None, 2, source="total_collateral")
    exposure = serializers.DecimalField(None, 2, source="total_exposure")
    available = serializers.DecimalField(None, 2, source="total_available")

    class Meta:
        model = Account
        fields = [
            *["id", "provider", "customer", "unsecured_limit", "collateral", "valid_collateral", "exposure"],
            *["available", "suspension", "is_called", "review_due_on"],
        ]


class ExposureSerializer(serializers.ModelSerializer[Exposure]):
    class Meta:
        model = Exposure
        fields = ["description", "amount"]


class Limit(Body):
    unsecured_limit = MoneyField()
    collateral = MoneyField(required=False, help_text="Held without details, beside the itemised collateral.")


class CreditAccounts(CreditRecords):
    model = Account
    serializer_class = CreditAccountSerializer
    filterset_class = AccountFilters

    def rows(self) -> QuerySet[Account]:
        return accounts.with_totals(super().rows())

    @extend_schema(request=Limit)
    @action(detail=True, methods=["post"])
    def limit(self, request: Request, pk: str) -> Response:
        """Set the customer's credit without a review. For the provider's credit role."""
        return self.act(accounts.set_limit, Limit)

    @extend_schema(request=Reason)
    @action(detail=True, methods=["post"])
    def suspend(self, request: Request, pk: str) -> Response:
        return self.act(calls.suspend, Reason)

    @extend_schema(request=Reason)
    @action(detail=True, methods=["post"])
    def reinstate(self, request: Request, pk: str) -> Response:
        return self.act(calls.reinstate, Reason)

    @extend_schema(responses=ExposureSerializer(many=True), filters=False)
    @action(detail=True, serializer_class=ExposureSerializer)
    def exposure(self, request: Request, pk: str) -> Response:
        """What the exposure is made of."""
        return self.show_page(self.get_object().items.all())

    @extend_schema(responses=CreditPolicyBody)
    @action(detail=True)
    def policy(self, request: Request, pk: str) -> Response:
        """The provider's credit policy."""
        return shown(self.get_object().provider)
