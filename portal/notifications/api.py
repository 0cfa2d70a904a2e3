from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from portal.notifications import services
from portal.notifications.filters import NotificationFilters
from portal.notifications.models import Notification
from portal.ui.endpoints import Records


class NotificationSerializer(serializers.ModelSerializer[Notification]):
    class Meta:
        model = Notification
        fields = ["id", "at", "subject", "body", "url", "is_read"]


class Notifications(Records):
    """Your own, at the company that you act for."""

    model = Notification
    serializer_class = NotificationSerializer
    filterset_class = NotificationFilters

    @extend_schema(request=None)
    @action(detail=True, methods=["post"], url_path="read")
    def mark_read(self, request: Request, pk: str) -> Response:
        services.mark_read(self.rows().filter(pk=self.get_object().pk))
        return self.show(self.get_object())

    @extend_schema(request=None, responses={204: None})
    @action(detail=False, methods=["post"], url_path="read-all")
    def read_all(self, request: Request) -> Response:
        services.mark_read(self.rows())
        return Response(status=204)


ROUTES = [("notifications", Notifications)]
