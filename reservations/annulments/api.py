from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from portal.ui.endpoints import Body, Reason, Records, code_of
from reservations.annulments import services
from reservations.annulments.filters import AnnulmentFilters
from reservations.annulments.models import GROUND_CHOICES, Annulment
from reservations.requests.serializers import RequestField


class AnnulmentSerializer(serializers.ModelSerializer[Annulment]):
    provider = code_of("provider")
    customer = code_of("customer")
    request = serializers.IntegerField(source="request_id")

    class Meta:
        model = Annulment
        fields = ["id", "request", "provider", "customer", "status", "ground", "reason", "asked_by", "asked_at"]
        fields += ["answer", "committee_approval"]


class CommitteeApproval(Body):
    committee_approval = serializers.CharField(max_length=200, required=False, allow_blank=True)


class NewAnnulment(CommitteeApproval, Reason):
    request = RequestField()
    ground = serializers.ChoiceField(GROUND_CHOICES)


class Annulments(Records):
    model = Annulment
    related = ("provider", "customer")
    serializer_class = AnnulmentSerializer
    filterset_class = AnnulmentFilters

    @extend_schema(request=NewAnnulment)
    def create(self, request: Request) -> Response:
        """Whoever acts for the seller annuls at once. Anyone else asks, and the annulment waits to be granted."""
        return self.show(services.start(self.actor, **self.read(NewAnnulment)), 201)

    @extend_schema(request=CommitteeApproval)
    @action(detail=True, methods=["post"])
    def grant(self, request: Request, pk: str) -> Response:
        return self.show(services.grant(self.actor, self.get_object(), **self.read(CommitteeApproval)))

    @extend_schema(request=Reason)
    @action(detail=True, methods=["post"])
    def reject(self, request: Request, pk: str) -> Response:
        return self.show(services.reject(self.actor, self.get_object(), **self.read(Reason)))


ROUTES = [("annulments", Annulments)]
