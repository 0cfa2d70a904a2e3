from django.core.files.base import ContentFile

from portal.errors import Refusal
from portal.imports import services
from portal.replay.spec import Arguments, Stage, Verb
from portal.tables.cells import Text
from portal.tables.columns import Column
from portal.tenancy.companies import company_code


def _upload(stage: Stage, given: Arguments) -> None:
    """Preview a table as a user of the site would, without loading it."""
    actor = stage.as_provider(given["provider"]) if given["provider"] else stage.as_region()
    if actor.user is None:
        raise Refusal("An upload needs a user. Seat one first with the user verb.")
    services.upload(actor, given["kind"], ContentFile(given["text"].encode(errors="replace"), f"{given['kind']}.csv"))


VERBS = [
    Verb(
        "upload",
        [Column("kind", Text(40)), Column("text", lambda text, _: text), Column("provider", company_code, None)],
        _upload,
    )
]
