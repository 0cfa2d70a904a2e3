from typing import Any

from rest_framework import serializers

from portal.ui.endpoints import Records, code_of
from tariffs.rates.filters import PathRateFilters, ZoneRateFilters
from tariffs.rates.models import PathRate, ZoneRate


class ChargeSerializer(serializers.Serializer[Any]):
    code = serializers.CharField()
    description = serializers.CharField()
    collector = serializers.CharField()
    quantity = serializers.DecimalField(None, 6)
    unit = serializers.CharField()
    rate = serializers.DecimalField(None, 8, allow_null=True)
    divisor = serializers.IntegerField()
    amount = serializers.DecimalField(None, 2)
    working = serializers.CharField()
    rate_version = serializers.CharField()
    section = serializers.CharField()


class ZoneRateSerializer(serializers.ModelSerializer[ZoneRate]):
    provider = code_of("provider")

    class Meta:
        model = ZoneRate
        fields = ["id", *ZoneRate.KEY, "rate", "recorded_at"]


class PathRateSerializer(serializers.ModelSerializer[PathRate]):
    provider = code_of("provider")

    class Meta:
        model = PathRate
        fields = ["id", *PathRate.KEY, "rate", "unit", "recorded_at"]


class ZoneRates(Records):
    model = ZoneRate
    related = ("provider",)
    serializer_class = ZoneRateSerializer
    filterset_class = ZoneRateFilters


class PathRates(Records):
    model = PathRate
    related = ("provider",)
    serializer_class = PathRateSerializer
    filterset_class = PathRateFilters


ROUTES = [("rates", ZoneRates), ("path-rates", PathRates)]
