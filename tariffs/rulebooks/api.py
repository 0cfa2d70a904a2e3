from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from portal.tenancy.models import Provider
from portal.ui.endpoints import Body, DayField, Endpoint
from portal.units import clock
from tariffs.rulebooks.catalogue import RULES
from tariffs.rulebooks.history import History


class RuleSerializer(serializers.Serializer[Any]):
    rule = serializers.CharField()
    meaning = serializers.CharField()
    value = serializers.CharField()
    section = serializers.CharField()


class RulebookSerializer(serializers.Serializer[Any]):
    provider = serializers.CharField()
    title = serializers.CharField()
    rules = RuleSerializer(many=True)


class AsOf(Body):
    on = DayField(required=False, help_text="The day to show. Today by default.")


class Rulebooks(Endpoint):
    model = Provider
    serializer_class = RulebookSerializer
    lookup_field = "code"
    lookup_value_regex = "[A-Za-z0-9_-]+"

    @extend_schema(parameters=[AsOf])
    def retrieve(self, request: Request, code: str) -> Response:
        """The rules that a provider has in force."""
        history = History(self.get_object())
        day = self.read(AsOf, request.query_params).get("on")
        rulebook = history.on(day) if day else history.at(clock.now())
        rules = [
            {"rule": key, "meaning": RULES[key].label, "value": provision.text, "section": provision.section}
            for key, provision in rulebook.provisions.items()
        ]
        return self.show({"provider": code, "title": rulebook.title, "rules": rules})


ROUTES = [("rulebooks", Rulebooks)]
