from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from portal.documents.downloads import PdfEndpoint
from portal.tenancy.walls import current_actor
from portal.ui.endpoints import Body, CellField, DayField, MoneyField, Reason
from tariffs.credit.api.common import CreditSerializer, OnAccount, WithFiles
from tariffs.credit.figures import FIGURES
from tariffs.credit.filters import ReviewFilters
from tariffs.credit.models import Review
from tariffs.credit.ratings import AGENCIES
from tariffs.credit.services import reviews

RECOMMENDATION = ["recommended_limit", "score", "marks", "reasons"]


class CreditReviewSerializer(CreditSerializer):
    """A customer is shown the recommendation once the review has been decided."""

    class Meta:
        model = Review
        fields = [
            *["id", "account", "provider", "customer", "status", "kind", "submitted_at", "year_ended", "ratings"],
            *["figures", *RECOMMENDATION, "approved_limit", "reason", "decided_by", "decided_at", "next_due_on"],
        ]
        extra_kwargs = {name: {"allow_null": True} for name in RECOMMENDATION}

    def to_representation(self, instance: Review) -> dict[str, Any]:
        shown = super().to_representation(instance)
        return shown if instance.shows_recommendation_to(current_actor()) else shown | dict.fromkeys(RECOMMENDATION)


class NewCreditReview(OnAccount):
    kind = serializers.ChoiceField(Review.Kind.choices)
    year_ended = DayField()

    def get_fields(self) -> dict[str, Any]:
        fields = super().get_fields()
        for agency, (_, scale) in AGENCIES.items():
            fields[agency] = serializers.ChoiceField(scale, required=False)
        for figure in FIGURES:
            fields[figure.name] = CellField(figure.read, required=figure.required, help_text=figure.help or None)
        return fields


class CreditApproval(Body):
    unsecured_limit = MoneyField(required=False, help_text="By default, the recommended limit.")
    reason = serializers.CharField(max_length=500, required=False, help_text="Needed for any other limit.")


class CreditReviews(PdfEndpoint, WithFiles):
    model = Review
    serializer_class = CreditReviewSerializer
    filterset_class = ReviewFilters
    attach = reviews.attach

    @extend_schema(request=NewCreditReview)
    def create(self, request: Request) -> Response:
        """Submit ratings and a year's figures. Without a rating, every figure is needed."""
        return self.add(reviews.submit, NewCreditReview)

    @extend_schema(request=CreditApproval)
    @action(detail=True, methods=["post"])
    def approve(self, request: Request, pk: str) -> Response:
        return self.act(reviews.approve, CreditApproval)

    @extend_schema(request=Reason)
    @action(detail=True, methods=["post"], url_path="send-back")
    def send_back(self, request: Request, pk: str) -> Response:
        return self.act(reviews.send_back, Reason)
