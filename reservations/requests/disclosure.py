"""What each party is told about a request. Pages and the API both ask here."""

from portal.tenancy.actors import Actor
from portal.tenancy.roles import Party
from reservations.requests.models import Decision, Request
from reservations.requests.rules.order import Check
from reservations.requests.statuses import Status

WITHHELD = "Declined on price or credit, which is between the customer and the provider."


def reason_for(actor: Actor, record: Request | Decision) -> str:
    return WITHHELD if actor.party == Party.REGION and record.status == Status.DECLINED else record.reason


def decision_for(actor: Actor, request: Request) -> Decision | None:
    """A recommendation is advice to the provider's staff, and only they see it."""
    decision = request.decision
    return None if decision and decision.is_recommendation and actor.party != Party.PROVIDER else decision


def checks_for(actor: Actor, decision: Decision) -> list[Check]:
    return [check for check in decision.checks if not (check.private and actor.party == Party.REGION)]
