from collections.abc import Iterator

from django.urls import reverse

from portal.tenancy.actors import Actor
from portal.ui.menus import MOST_TODOS, Link, Tile, Todo
from reservations.grid.models import Flowgate, Path, Point
from reservations.grid.permits import COORDINATE


def _grid_gaps(actor: Actor) -> Iterator[Todo]:
    if not actor.can(COORDINATE):
        return
    for model, kind in ((Point, "points"), (Path, "paths"), (Flowgate, "flowgates")):
        if not model.objects.exists():
            yield Todo(f"Add the region's {kind}", "There are none yet.", reverse(kind), "Open")
            return
    for flowgate in Flowgate.objects.filter(factors={})[:MOST_TODOS]:
        detail = "It limits nothing until it has factors, imported or from the grid model."
        yield Todo(f"Flowgate {flowgate.name} has no factors", detail, flowgate.get_absolute_url(), "Open")


def _counts(actor: Actor) -> Iterator[Tile]:
    if actor.can(COORDINATE):
        yield Tile("Flowgates", f"{Flowgate.objects.count():,}", reverse("flowgates"))
        yield Tile("Posted paths", f"{Path.objects.count():,}", reverse("paths"))


MENU = [
    Link("Paths", "paths", group="Grid"),
    Link("Flowgates", "flowgates", group="Grid"),
    Link("Points", "points", group="Grid"),
]
TODOS = [_grid_gaps]
TILES = [_counts]
