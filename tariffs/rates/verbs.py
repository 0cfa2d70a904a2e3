from portal.replay.spec import Arguments, Stage, Verb
from portal.tables import dates
from portal.tables.cells import Choice, Code, Text
from portal.tables.columns import Column
from portal.tenancy.companies import company_code
from tariffs.rates.services import discounts
from tariffs.rulebooks.products import Increment


def _post_discount(stage: Stage, given: Arguments) -> None:
    terms = dict(given)
    discounts.post_discount(stage.as_provider(terms.pop("provider")), service_class=terms.pop("class"), **terms)


VERBS = [
    Verb(
        "post_discount",
        [
            Column("provider", company_code),
            Column("class", Choice(discounts.CLASSES)),
            Column("increment", Choice(list(Increment)), ""),
            Column("por", Code(), ""),
            Column("pod", Code()),
            Column("constraint", Text(500), ""),
            Column("percent", discounts.percentage),
            Column("start", dates.day),
            Column("stop", dates.day),
        ],
        _post_discount,
    )
]
