from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from portal.tables.cells import Code
from portal.tenancy.models import Provider
from portal.tenancy.walls import current_actor
from portal.ui.endpoints import Body, CellField, MomentField, Reason, code_of, company_field
from portal.units.profile import MOST_SEGMENTS
from reservations.requests import disclosure
from reservations.requests.models import Decision, Request
from reservations.requests.orders import MW_BOUND
from reservations.requests.statuses import DENIALS
from tariffs.rates.api import ChargeSerializer
from tariffs.rulebooks.products import Increment, ServiceClass, choices


class SegmentSerializer(Body):
    start = MomentField()
    stop = MomentField()
    mw = serializers.IntegerField(min_value=-MW_BOUND, max_value=MW_BOUND)


class OrderSerializer(SegmentSerializer):
    provider = company_field(Provider)
    por = CellField(Code(), help_text="Point of receipt.")
    pod = CellField(Code(), help_text="Point of delivery.")
    source = CellField(Code(), required=False, allow_blank=True)  # type: ignore[assignment]
    sink = CellField(Code(), required=False, allow_blank=True)
    service_class = serializers.ChoiceField(choices(ServiceClass))
    increment = serializers.ChoiceField(choices(Increment))
    mw = serializers.IntegerField(min_value=-MW_BOUND, max_value=MW_BOUND, required=False)
    profile = SegmentSerializer(many=True, required=False, max_length=MOST_SEGMENTS, help_text="In place of mw.")  # type: ignore[call-arg]
    preconfirmed = serializers.BooleanField(default=False)


class OfferSerializer(Body):
    mw = serializers.IntegerField()


class DenialSerializer(Reason):
    status = serializers.ChoiceField([status.value for status in DENIALS])


class CheckSerializer(serializers.Serializer[Any]):
    name = serializers.CharField()
    passed = serializers.BooleanField()
    detail = serializers.CharField()
    section = serializers.CharField()


class LimitSerializer(serializers.Serializer[Any]):
    kind = serializers.CharField()
    name = serializers.CharField()
    factor = serializers.DecimalField(None, 6)
    hour = serializers.DateTimeField()
    available_mw = serializers.DecimalField(None, 6)
    requested_mw = serializers.IntegerField()
    most_mw = serializers.IntegerField()
    short_mw = serializers.IntegerField()


class DecisionSerializer(serializers.ModelSerializer[Decision]):
    reason = serializers.SerializerMethodField()
    granted = SegmentSerializer(many=True)
    checks = serializers.SerializerMethodField()
    limits = LimitSerializer(many=True)

    class Meta:
        model = Decision
        fields = ["at", "is_recommendation", "status", "reason", "section", "granted", "checks", "limits"]

    def get_reason(self, decision: Decision) -> str:
        return disclosure.reason_for(current_actor(), decision)

    @extend_schema_field(CheckSerializer(many=True))
    def get_checks(self, decision: Decision) -> Any:
        return CheckSerializer(disclosure.checks_for(current_actor(), decision), many=True).data


class ServiceRequestSerializer(serializers.ModelSerializer[Request]):
    provider = code_of("provider")
    customer = code_of("customer")
    requested = SegmentSerializer(many=True)
    granted = SegmentSerializer(many=True)
    reason = serializers.SerializerMethodField()
    decision = serializers.SerializerMethodField()

    class Meta:
        model = Request
        fields = ["id", "assignment_ref", "provider", "customer", "status", "reason", "section", "por", "pod", "source"]
        fields += ["sink", "service_class", "increment", "start", "stop", "requested_mw", "granted_mw", "requested"]
        fields += ["granted", "preconfirmed", "imported", "queued_at", "answer_by", "confirm_by", "decision"]

    def get_reason(self, request: Request) -> str:
        return disclosure.reason_for(current_actor(), request)

    @extend_schema_field(DecisionSerializer(allow_null=True))
    def get_decision(self, request: Request) -> Any:
        decision = disclosure.decision_for(current_actor(), request)
        return decision and DecisionSerializer(decision).data


class QuoteSerializer(serializers.Serializer[Any]):
    faults = CheckSerializer(many=True, help_text="What would make the request INVALID.")
    total = serializers.DecimalField(None, 2, allow_null=True, help_text="Null unless all of it could be priced.")
    unpriced = serializers.CharField(help_text="The rate that is missing, if one is.")
    charges = ChargeSerializer(many=True)
