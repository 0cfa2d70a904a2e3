from portal.errors import Refusal
from portal.replay.spec import Arguments, Stage, Verb
from portal.tables.cells import Choice, Text
from portal.tables.columns import Column
from reservations.annulments import services
from reservations.annulments.models import Annulment
from reservations.annulments.rules import CUSTOMERS_GROUNDS, Ground
from reservations.requests.verbs import REF, labelled

GROUNDS = [REF, Column("ground", Choice(list(Ground))), Column("reason", Text(500))]
APPROVAL = Column("committee_approval", Text(200), "")


def _ask(stage: Stage, given: Arguments) -> None:
    """As the customer or the coordinator, whichever the ground belongs to."""
    request = labelled(stage, given["ref"])
    actor = stage.as_customer(request.customer) if given["ground"] in CUSTOMERS_GROUNDS else stage.as_region()
    services.start(actor, request, given["ground"], given["reason"], given["committee_approval"])


def _grant(stage: Stage, given: Arguments) -> None:
    request = labelled(stage, given["ref"])
    asked = Annulment.objects.filter(request=request, status=Annulment.Status.ASKED).first()
    if asked is None:
        raise Refusal("Its annulment has not been asked for.")
    services.grant(stage.as_provider(request.provider), asked, given["committee_approval"])


VERBS = [Verb("annul", [*GROUNDS, APPROVAL], _ask), Verb("grant_annulment", [REF, APPROVAL], _grant)]
