"""The seller's side: carrying out a decision, whether the queue or the provider's staff made it."""

from typing import Any

from portal.errors import Refusal
from portal.tenancy.actors import SYSTEM, Actor
from portal.units import clock
from reservations.grid.permits import OPERATE
from reservations.requests.models import Decision, Request
from reservations.requests.services.assessment import assess, validation_of
from reservations.requests.services.desk import Desk, at_desk
from reservations.requests.services.transition import transition
from reservations.requests.statuses import CUSTOMER_MOVES, DENIALS, OFFERED, PENDING, SELLER_MOVES, Status

AWAITING_STAFF = (Status.RECEIVED, Status.STUDY)


def carry_out(desk: Desk, actor: Actor, request: Request, decision: Decision) -> None:
    decision.save()
    fields: dict[str, Any] = {"decision": decision, "granted": decision.granted}
    if decision.status in OFFERED:
        fields["confirm_by"] = desk.judge(request).confirm_by(clock.now())
    if decision.status == Status.ACCEPTED:
        fields["accepted_at"] = clock.now()
    transition(actor, request, decision.status, SELLER_MOVES, decision.reason, decision.section, **fields)
    if request.preconfirmed and decision.status == Status.ACCEPTED:
        transition(SYSTEM, request, Status.CONFIRMED, CUSTOMER_MOVES, "It was pre-confirmed.")


def recommendation(actor: Actor, request: Request) -> Decision | None:
    """What `decide` would do now. Nothing is stored."""
    with at_desk() as desk:
        request = _for_staff(desk, actor, request)
        return assess(desk, request, validation_of(request)) if request.status in AWAITING_STAFF else None


def decide(actor: Actor, request: Request) -> Request:
    """Follow the recommendation, made afresh. A request that is already decided is left as it is."""
    with at_desk() as desk:
        request = _for_staff(desk, actor, request)
        if request.status in AWAITING_STAFF:
            carry_out(desk, actor, request, assess(desk, request, validation_of(request)))
        return request


def offer(actor: Actor, request: Request, mw: int) -> Request:
    """Accept, or counteroffer fewer MW. Staff cannot offer what capacity or credit does not allow."""
    with at_desk() as desk:
        request = _for_staff(desk, actor, request)
        if request.status not in (*AWAITING_STAFF, Status.COUNTEROFFER):
            raise Refusal(f"A request that is {request.status} cannot be given an offer.")
        if not 1 <= mw <= request.requested_mw:
            raise Refusal(f"Offer from 1 MW to the {request.requested_mw:,} MW requested.", "mw")
        decision = assess(desk, request, validation_of(request), request.requested.capped(mw))
        if decision.granted.peak_mw < mw:
            causes = [check.detail for check in decision.checks if not check.passed]
            raise Refusal(" ".join(causes) or "This tariff does not allow partial service.", "mw")
        if decision.status == Status.COUNTEROFFER and decision.granted == request.requested.capped(mw):
            decision.reason = f"The provider offers {mw:,} of the {request.requested_mw:,} MW requested."
        if request.status == Status.COUNTEROFFER:
            decision.status = Status.COUNTEROFFER
        carry_out(desk, actor, request, decision)
        return request


def deny(actor: Actor, request: Request, status: str, reason: str) -> Request:
    """Refuse, decline or invalidate a request on grounds of the provider's own."""
    if status not in DENIALS:
        raise Refusal(f"Choose one of {', '.join(DENIALS)}.", "status")
    with at_desk() as desk:
        request = _for_staff(desk, actor, request)
        carry_out(desk, actor, request, Decision(request=request, at=clock.now(), status=status, reason=reason))
        return request


def _for_staff(desk: Desk, actor: Actor, request: Request) -> Request:
    actor.require(OPERATE, on=request)
    request = desk.current(request)
    if request.status in PENDING:
        request.check_is_ours()
    if request.status == Status.QUEUED:
        raise Refusal("The request is still in the queue. It can be answered once it has been evaluated.")
    return request
