from portal.replay.spec import Arguments, Stage, Verb
from portal.tables.cells import Choice, Text
from portal.tables.columns import Column
from portal.tenancy.companies import company_code
from tariffs.notices import services


def _post_notice(stage: Stage, given: Arguments) -> None:
    actor = stage.as_provider(given["provider"]) if given["provider"] else stage.as_region()
    services.announce(actor, given["kind"], given["title"], given["body"])


VERBS = [
    Verb(
        "post_notice",
        [
            Column("title", Text(services.LONGEST_TITLE)),
            Column("body", Text(services.LONGEST_TEXT), ""),
            Column("kind", Choice(services.WRITTEN_BY_STAFF), "GENERAL"),
            Column("provider", company_code, None),
        ],
        _post_notice,
    )
]
