from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from portal.ui.endpoints import Body, Records, code_of
from tariffs.notices import services
from tariffs.notices.filters import NoticeFilters
from tariffs.notices.models import Notice, Update


class NoticeUpdateSerializer(serializers.ModelSerializer[Update]):
    class Meta:
        model = Update
        fields = ["text", "posted_at"]


class NoticeSerializer(serializers.ModelSerializer[Notice]):
    provider = code_of("provider")
    updates = NoticeUpdateSerializer(many=True)

    class Meta:
        model = Notice
        fields = ["id", "provider", "kind", "title", "body", "posted_at", "updates"]


class NewNotice(Body):
    kind = serializers.ChoiceField([kind.value for kind in services.WRITTEN_BY_STAFF], default="GENERAL")
    title = serializers.CharField(max_length=services.LONGEST_TITLE)
    body = serializers.CharField(max_length=services.LONGEST_TEXT, default="", allow_blank=True)


class NoticeAddition(Body):
    addition = serializers.CharField(max_length=services.LONGEST_TEXT)


class Notices(Records):
    model = Notice
    related = ("provider",)
    serializer_class = NoticeSerializer
    filterset_class = NoticeFilters

    def rows(self) -> QuerySet[Notice]:
        return super().rows().prefetch_related("updates")

    @extend_schema(request=NewNotice)
    def create(self, request: Request) -> Response:
        """Post a public notice."""
        return self.show(services.announce(self.actor, **self.read(NewNotice)), 201)

    @extend_schema(request=NoticeAddition)
    @action(detail=True, methods=["post"])
    def updates(self, request: Request, pk: str) -> Response:
        """Add to one of your own notices."""
        services.add_to(self.actor, self.get_object(), **self.read(NoticeAddition))
        return self.show(self.get_object())


ROUTES = [("notices", Notices)]
