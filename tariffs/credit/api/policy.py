from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from portal.tenancy.models import Provider
from portal.tenancy.roles import Party
from portal.ui.endpoints import Body, CellField, Endpoint, MoneyField
from tariffs.credit.policy import MEASURES, Policy
from tariffs.credit.policy_form import CURE_DAYS, PERCENT, RATIO, WARNING_DAYS
from tariffs.credit.ratings import BANDED
from tariffs.credit.services import reviews
from tariffs.credit.services.common import policy_of


class CreditBand(Body):
    rating = serializers.ChoiceField(BANDED)
    percent = CellField(PERCENT, help_text="Of tangible net worth.")
    score = serializers.IntegerField(min_value=0, max_value=100, help_text="The least that counts as this rating.")


class CreditMeasure(Body):
    name = serializers.ChoiceField(list(MEASURES.items()))
    weight = serializers.IntegerField(min_value=0, max_value=100)
    weak = CellField(RATIO)
    strong = CellField(RATIO)


class CreditPolicyBody(Body):
    bands = CreditBand(many=True)
    cap = MoneyField()
    corporate = CreditMeasure(many=True)
    public = CreditMeasure(many=True)
    cure_days = serializers.IntegerField(min_value=CURE_DAYS.least, max_value=CURE_DAYS.most)
    warning_days = serializers.IntegerField(min_value=WARNING_DAYS.least, max_value=WARNING_DAYS.most)
    suspends = serializers.BooleanField(help_text="Whether a missed cure date suspends the customer.")


def shown(provider: Provider) -> Response:
    return Response(CreditPolicyBody(policy_of(provider).values()).data)


class CreditPolicy(Endpoint):
    parties = (Party.PROVIDER,)

    @extend_schema(request=CreditPolicyBody, responses=CreditPolicyBody)
    @action(detail=False, methods=["get", "put"])
    def current(self, request: Request) -> Response:
        """Your credit policy. The credit role replaces it whole."""
        assert self.actor.provider
        if request.method == "PUT":
            reviews.set_policy(self.actor, Policy.of(self.read(CreditPolicyBody)))
        return shown(self.actor.provider)
