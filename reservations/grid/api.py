from rest_framework import serializers

from portal.ui.endpoints import code_of
from reservations.grid.edit_api import PathEditing, PointEditing
from reservations.grid.models import Path, Point


class SavedPointSerializer(serializers.ModelSerializer[Point]):
    class Meta:
        model = Point
        fields = ["id", "name", "area", "zone"]


class SavedPathSerializer(serializers.ModelSerializer[Path]):
    provider = code_of("provider")
    por = serializers.CharField(source="por.name")
    pod = serializers.CharField(source="pod.name")

    class Meta:
        model = Path
        fields = ["id", "provider", "por", "pod", "ttc", "trm", "cbm"]


class Points(PointEditing):
    model = Point
    serializer_class = SavedPointSerializer


class Paths(PathEditing):
    model = Path
    serializer_class = SavedPathSerializer


ROUTES = [("grid/points", Points), ("grid/paths", Paths)]
