from collections.abc import Iterator

from portal.imports.models import Upload
from portal.tenancy.actors import Actor
from portal.tenancy.roles import STAFF
from portal.ui.menus import MOST_TODOS, Link, Todo
from portal.units import clock
from portal.units.times import DAY


def _previewed(actor: Actor) -> Iterator[Todo]:
    recent = Upload.objects.filter(user=actor.user, status=Upload.Status.READY, created_at__gt=clock.now() - DAY)
    for upload in recent.defer("content")[:MOST_TODOS]:
        yield Todo(
            str(upload), "The preview is ready. Nothing has been loaded yet.", upload.get_absolute_url(), "Review"
        )


MENU = [Link("Imports", "imports", STAFF, group="Administration")]
TODOS = [_previewed]
