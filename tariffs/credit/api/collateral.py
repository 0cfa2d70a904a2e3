from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from portal.ui.endpoints import Body, DayField, MoneyField, Reason
from tariffs.credit.api.common import CreditRecords, CreditSerializer, OnAccount, WithFiles
from tariffs.credit.filters import CallFilters, CollateralFilters
from tariffs.credit.models import Call, Collateral
from tariffs.credit.services import calls, collateral

COMMON = ["id", "account", "provider", "customer", "status", "amount", "reason"]


class CollateralSerializer(CreditSerializer):
    class Meta:
        model = Collateral
        fields = [*COMMON, "kind", "issuer", "reference", "expires_on"]


class CollateralCallSerializer(CreditSerializer):
    outstanding = serializers.DecimalField(None, 2)

    class Meta:
        model = Call
        fields = [*COMMON, "issued_at", "cure_by", "outstanding"]


class NewCollateral(OnAccount):
    kind = serializers.ChoiceField(Collateral.Kind.choices)
    amount = MoneyField()
    issuer = serializers.CharField(max_length=200, required=False)
    reference = serializers.CharField(max_length=80, required=False)
    expires_on = DayField(required=False, help_text="The last day on which it counts.")


class CollateralRenewal(Body):
    expires_on = DayField()


class NewCollateralCall(OnAccount, Reason):
    amount = MoneyField(required=False, help_text="By default, the shortfall.")
    cure_by = DayField(required=False, help_text="By default, the earliest that your policy allows.")


class Instruments(WithFiles):
    model = Collateral
    serializer_class = CollateralSerializer
    filterset_class = CollateralFilters
    attach = collateral.attach

    @extend_schema(request=NewCollateral)
    def create(self, request: Request) -> Response:
        """From a customer it is an offer. From the provider's credit role it counts at once."""
        return self.add(collateral.add, NewCollateral)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def accept(self, request: Request, pk: str) -> Response:
        return self.act(collateral.accept)

    @extend_schema(request=Reason)
    @action(detail=True, methods=["post"])
    def refuse(self, request: Request, pk: str) -> Response:
        return self.act(collateral.refuse, Reason)

    @extend_schema(request=CollateralRenewal)
    @action(detail=True, methods=["post"])
    def renew(self, request: Request, pk: str) -> Response:
        return self.act(collateral.renew, CollateralRenewal)

    @extend_schema(request=Reason)
    @action(detail=True, methods=["post"])
    def release(self, request: Request, pk: str) -> Response:
        return self.act(collateral.release, Reason)


class Calls(CreditRecords):
    model = Call
    serializer_class = CollateralCallSerializer
    filterset_class = CallFilters

    @extend_schema(request=NewCollateralCall)
    def create(self, request: Request) -> Response:
        return self.add(calls.issue, NewCollateralCall)

    @extend_schema(request=Reason)
    @action(detail=True, methods=["post"])
    def withdraw(self, request: Request, pk: str) -> Response:
        return self.act(calls.withdraw, Reason)
