from portal.errors import Refusal
from portal.replay.spec import Arguments, Rows, Stage, Verb
from portal.tables import dates
from portal.tables.cells import Text, email, flag
from portal.tables.columns import Column
from portal.tenancy.actors import Actor
from portal.tenancy.companies import company_code
from portal.tenancy.models import Membership
from tariffs.rulebooks.models import Draft
from tariffs.rulebooks.services import approval, drafting

BY = Column("by", email)
RULE = [
    Column("rule", Text(80)),
    Column("value", Text(drafting.LONGEST_VALUE), ""),
    Column("section", Text(drafting.LONGEST_SECTION), None),
]


def _member(provider_code: str, address: str) -> Actor:
    if seat := Membership.objects.filter(provider__code=provider_code, user__email=address).first():
        return Actor.of(seat)
    raise Refusal(f"{address} is not on the staff of {provider_code}. Seat them first with the user verb.")


def _propose_rules(stage: Stage, given: Arguments) -> None:
    stage.reserve_label(given["as"])
    actor = _member(given["provider"], given["by"])
    rules = {row["rule"]: {name: text for name, text in row.items() if text is not None} for row in given["rules"]}
    try:
        draft = drafting.start(actor, given["effective"], given["reason"], given["confirms_defaults"], rules)
    except Refusal as refusal:
        raise Refusal(f"{refusal.field}: {refusal.message}" if refusal.field in rules else refusal.message) from None
    approval.propose(actor, draft)
    if given["as"]:
        stage.labels[given["as"]] = draft


def _approve_rules(stage: Stage, given: Arguments) -> None:
    draft = stage.labels.get(given["change"])
    if not isinstance(draft, Draft):
        raise Refusal(f"No rule change has the label {given['change']}.")
    approval.approve(_member(draft.provider.code, given["by"]), draft, draft.version)


VERBS = [
    Verb(
        "propose_rules",
        [
            Column("provider", company_code),
            BY,
            Column("effective", dates.day),
            Column("reason", Text(drafting.LONGEST_REASON)),
            Rows("rules", RULE),
            Column("confirms_defaults", flag, False),
            Column("as", Text(40), None),
        ],
        _propose_rules,
    ),
    Verb("approve_rules", [Column("change", Text(40)), BY], _approve_rules),
]
