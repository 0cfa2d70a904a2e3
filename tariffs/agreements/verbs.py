from portal.errors import Refusal
from portal.replay.spec import PARTIES, Arguments, Stage, Verb
from portal.tables.cells import Choice, Quantity, Text
from portal.tables.columns import Column
from portal.tenancy.companies import find
from portal.tenancy.models import Provider
from tariffs.agreements import services
from tariffs.agreements.models import Agreement

WHICH = [*PARTIES, Column("service", Choice(services.OFFERED))]
TITLE = Column("title", Text(120), "Officer")


def _apply(stage: Stage, given: Arguments) -> None:
    actor = stage.as_customer(given["customer"])
    email = actor.user.email if actor.user else "its address on file"
    services.apply(actor, find(Provider, given["provider"]), [given["service"]], actor.name, email)


def _pending(given: Arguments) -> Agreement:
    found = Agreement.objects.filter(provider__code=given["provider"], customer__code=given["customer"])
    if agreement := found.filter(service=given["service"], status__in=Agreement.PENDING).first():
        return agreement
    raise Refusal("There is no such application.")


def _sign(stage: Stage, given: Arguments) -> None:
    agreement = _pending(given)
    services.sign(
        stage.as_customer(agreement.customer), agreement, title=given["title"], text_sha256=agreement.text_sha256
    )


def _countersign(stage: Stage, given: Arguments) -> None:
    agreement = _pending(given)
    services.countersign(
        stage.as_provider(agreement.provider),
        agreement,
        title=given["title"],
        text_sha256=agreement.text_sha256,
        unsecured_limit=given["unsecured_limit"],
    )


VERBS = [
    Verb("apply", WHICH, _apply),
    Verb("sign", [*WHICH, TITLE], _sign),
    Verb("countersign", [*WHICH, TITLE, Column("unsecured_limit", Quantity(), None)], _countersign),
]
