from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from portal.errors import Forbidden
from portal.tables import dates
from portal.tenancy.companies import company_code
from portal.tenancy.models import Provider
from portal.tenancy.roles import STAFF
from portal.ui.checklist import steps_of
from portal.ui.endpoints import Body, CellField, Endpoint
from tariffs.onboarding import services
from tariffs.onboarding.details import DETAILS
from tariffs.rulebooks.rules import SHIPPED_NAMES


class ProviderDetailsSerializer(serializers.ModelSerializer[Provider]):
    class Meta:
        model = Provider
        fields = ["id", "code", "rulebook", "time_zone", *DETAILS]


class SetUpStepSerializer(serializers.Serializer[Any]):
    title = serializers.CharField()
    done = serializers.BooleanField()
    detail = serializers.CharField()


class ProviderEdit(Body):
    is_new = False

    def get_fields(self) -> dict[str, Any]:
        return super().get_fields() | {
            name: CellField(detail.read, required=detail.required and self.is_new, allow_blank=not detail.required)
            for name, detail in DETAILS.items()
        }


class NewProvider(ProviderEdit):
    is_new = True

    code = CellField(company_code)
    rulebook = serializers.ChoiceField(SHIPPED_NAMES)
    time_zone = CellField(dates.time_zone, help_text="Such as America/Chicago.")


class ProviderSetUp(Endpoint):
    parties = STAFF
    model = Provider
    serializer_class = ProviderDetailsSerializer

    @extend_schema(request=NewProvider)
    def create(self, request: Request) -> Response:
        """Add a provider. For the regional desk's administrator, who then invites its first user."""
        return self.show(services.add_provider(self.actor, **self.read(NewProvider)), 201)

    @extend_schema(request=ProviderEdit)
    def partial_update(self, request: Request, pk: str) -> Response:
        """Edit your own provider's details."""
        return self.show(services.edit_provider(self.actor, self.get_object(), **self.read(ProviderEdit)))

    @extend_schema(responses=SetUpStepSerializer(many=True))
    @action(detail=True, pagination_class=None)
    def checklist(self, request: Request, pk: str) -> Response:
        """What your own provider needs before it can sell."""
        if (provider := self.get_object()) != self.actor.provider:
            raise Forbidden("Only a provider's own staff can see its checklist.")
        return Response(SetUpStepSerializer(steps_of(provider), many=True).data)


ROUTES = [("set-up/providers", ProviderSetUp)]
