from portal.errors import Refusal
from portal.replay.spec import Arguments, Stage, Verb
from portal.tables import dates
from portal.tables.cells import Text
from portal.tables.columns import Column
from reservations.requests.verbs import REF, labelled
from reservations.reviews import services
from reservations.reviews.models import Review


def _ask(stage: Stage, given: Arguments) -> None:
    request = labelled(stage, given["ref"])
    customer = stage.as_customer(request.customer)
    review = services.ask(customer, request, given["justification"])
    if given["evidence"]:
        services.support(customer, review, given["evidence"])


def _conclude(stage: Stage, given: Arguments) -> None:
    review = Review.objects.filter(request=labelled(stage, given.pop("ref"))).first()
    if review is None:
        raise Refusal("No review of it has been asked for.")
    services.conclude(stage.as_provider(review.provider), review, **given)


VERBS = [
    Verb("review_refusal", [REF, Column("justification", Text(5000)), Column("evidence", Text(5000), "")], _ask),
    Verb(
        "conclude_review",
        [REF, Column("finding", Text(5000)), Column("change_effective_at", dates.moment, None)],
        _conclude,
    ),
]
