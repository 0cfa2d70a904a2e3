from collections.abc import Iterator

from portal.tenancy.actors import Actor
from portal.ui.menus import MOST_TODOS, Link, Todo
from reservations.capacity.models import Oversale
from reservations.grid.permits import COORDINATE


def _oversold(actor: Actor) -> Iterator[Todo]:
    for oversale in Oversale.objects.all()[:MOST_TODOS] if actor.can(COORDINATE) else ():
        yield Todo(
            str(oversale), "Firm service exceeds its limit.", oversale.get_absolute_url(), "Open", oversale.start
        )


MENU = [Link("Seasons and outages", "limit-periods", group="Grid")]
TODOS = [_oversold]
