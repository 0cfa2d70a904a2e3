from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from portal.documents.downloads import PdfEndpoint
from portal.errors import Refusal
from portal.tenancy.models import Provider
from portal.tenancy.roles import COMPANIES
from portal.ui.endpoints import Body, MoneyField, Reason, Records, code_of, company_field
from tariffs.agreements import services
from tariffs.agreements.filters import AgreementFilters
from tariffs.agreements.models import Agreement, Signature


class SignatureSerializer(serializers.ModelSerializer[Signature]):
    class Meta:
        model = Signature
        fields = ["company", "name", "title", "email", "signed_at"]


class AgreementSerializer(serializers.ModelSerializer[Agreement]):
    provider = code_of("provider")
    customer = code_of("customer")
    signatures = SignatureSerializer(many=True)

    class Meta:
        model = Agreement
        fields = ["id", "provider", "customer", "service", "status", "number", "effective", "reason", "applied_at"]
        fields += ["text", "text_sha256", "signatures"]


class Application(Body):
    provider = company_field(Provider)
    service = serializers.ChoiceField([service.value for service in services.OFFERED])
    contact_name = serializers.CharField(max_length=120)
    contact_email = serializers.EmailField(max_length=254)


class Signing(Body):
    title = serializers.CharField(max_length=120, help_text="The signer's job title.")
    consent = serializers.BooleanField(help_text="You are authorised to bind your company, and sign electronically.")
    text_sha256 = serializers.CharField(max_length=64, help_text="Of the text that you read.")


class Countersigning(Signing):
    unsecured_limit = MoneyField(required=False)


class Agreements(PdfEndpoint, Records):
    parties = COMPANIES
    model = Agreement
    related = ("provider", "customer")
    serializer_class = AgreementSerializer
    filterset_class = AgreementFilters

    def rows(self) -> QuerySet[Agreement]:
        return super().rows().prefetch_related("signatures")

    @extend_schema(request=Application)
    def create(self, request: Request) -> Response:
        """Apply to a provider. The agreement comes back ready to sign."""
        given = self.read(Application)
        return self.show(services.apply(self.actor, services=[given.pop("service")], **given)[0], 201)

    @extend_schema(request=Signing)
    @action(detail=True, methods=["post"])
    def sign(self, request: Request, pk: str) -> Response:
        return self.show(services.sign(self.actor, self.get_object(), **self._consented(Signing)))

    @extend_schema(request=Countersigning)
    @action(detail=True, methods=["post"])
    def countersign(self, request: Request, pk: str) -> Response:
        return self.show(services.countersign(self.actor, self.get_object(), **self._consented(Countersigning)))

    @extend_schema(request=Reason)
    @action(detail=True, methods=["post"])
    def reject(self, request: Request, pk: str) -> Response:
        return self.show(services.reject(self.actor, self.get_object(), **self.read(Reason)))

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def withdraw(self, request: Request, pk: str) -> Response:
        return self.show(services.withdraw(self.actor, self.get_object()))

    def _consented(self, shape: type[Signing]) -> dict[str, Any]:
        given = self.read(shape)
        if not given.pop("consent"):
            raise Refusal("An agreement cannot be signed without consent.", "consent")
        return given


ROUTES = [("agreements", Agreements)]
