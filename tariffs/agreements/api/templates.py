from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from portal.tenancy.models import Provider
from portal.tenancy.roles import Party
from portal.ui.endpoints import Body, Endpoint
from tariffs.agreements.fields import known, required
from tariffs.agreements.kinds import Service
from tariffs.agreements.models import Template
from tariffs.agreements.services import templates


class AgreementTemplateSerializer(serializers.ModelSerializer[Template]):
    named_fields = serializers.SerializerMethodField()
    required_fields = serializers.SerializerMethodField()

    class Meta:
        model = Template
        fields = ["service", "version", "text", "saved_by", "saved_at", "named_fields", "required_fields"]

    def get_named_fields(self, template: Template) -> dict[str, str]:
        return known(template.service)

    def get_required_fields(self, template: Template) -> list[str]:
        return required(template.service)


class Wording(Body):
    service = serializers.ChoiceField(Service.choices)
    text = serializers.CharField(help_text="With named fields, such as {{ customer_name }}.")


class NewWording(Wording):
    based_on = serializers.IntegerField(required=False, help_text="Refuse the text if this is not the latest version.")


class FilledWording(Body):
    text = serializers.CharField()


class Templates(Endpoint):
    """The provider's present wording for each kind of agreement. Version 0 is the sample."""

    parties = (Party.PROVIDER,)
    model = Template
    serializer_class = AgreementTemplateSerializer
    pagination_class = None

    @property
    def provider(self) -> Provider:
        assert self.actor.provider
        return self.actor.provider

    def list(self, request: Request) -> Response:
        return Response(self.get_serializer(templates.all_current(self.provider), many=True).data)

    @extend_schema(request=NewWording)
    def create(self, request: Request) -> Response:
        return self.show(templates.save(self.actor, self.provider, **self.read(NewWording)), 201)

    @extend_schema(request=Wording, responses=FilledWording)
    @action(detail=False, methods=["post"])
    def preview(self, request: Request) -> Response:
        """Check a text and fill it in, without saving it."""
        return Response({"text": templates.preview(self.provider, **self.read(Wording))})
