"""Working off the region's one queue, in order, and retracting offers that have run out."""

import logging
from dataclasses import asdict

from django.db import InterfaceError, OperationalError
from django.db.models import QuerySet

from portal.tenancy.actors import SYSTEM
from portal.units import clock
from portal.units.times import stamp
from reservations.requests.models import Decision, Request
from reservations.requests.services.answering import carry_out
from reservations.requests.services.assessment import assess, validate
from reservations.requests.services.desk import Desk, at_desk
from reservations.requests.services.transition import transition
from reservations.requests.statuses import OFFERED, SELLER_MOVES, Status

log = logging.getLogger(__name__)
BATCH_SIZE = 50
COMPLETE = "The application is complete."


def waiting() -> QuerySet[Request]:
    return Request.objects.filter(status=Status.QUEUED, imported=False)


def unconfirmed() -> QuerySet[Request]:
    return Request.objects.filter(status__in=OFFERED, imported=False)


def work_off() -> None:
    """Decide in batches. If a batch fails, go one at a time, so that one odd request cannot stop the region."""
    while True:
        try:
            if _decide_next(BATCH_SIZE) < BATCH_SIZE:
                return
        except (OperationalError, InterfaceError):
            raise
        except Exception:
            for _ in range(BATCH_SIZE):
                _decide_one_or_park_it()


def _decide_next(count: int) -> int:
    with at_desk() as desk:
        _retract_overdue(desk)
        batch = list((desk.requests() & waiting()).order_by("id")[:count])
        for request in batch:
            _evaluate(desk, request)
        return len(batch)


def _decide_one_or_park_it() -> None:
    request = None
    try:
        with at_desk() as desk:
            _retract_overdue(desk)
            if request := (desk.requests() & waiting()).order_by("id").first():
                _evaluate(desk, request)
    except (OperationalError, InterfaceError):
        raise
    except Exception:
        if request is None:
            raise
        log.exception("%s could not be evaluated.", request)
        with at_desk() as desk:
            reason = "An internal error stopped its evaluation. Tell the provider, and submit it again."
            transition(SYSTEM, desk.current(request), Status.INVALID, SELLER_MOVES, reason)


def _retract_overdue(desk: Desk) -> None:
    for request in (desk.requests() & unconfirmed()).filter(confirm_by__lte=clock.now()).order_by("confirm_by", "id"):
        assert request.confirm_by
        reason = f"It was not confirmed by {stamp(request.confirm_by, request.provider.zone)}."
        section = desk.judge(request).rules.section("requests.retraction")
        transition(SYSTEM, request, Status.RETRACTED, SELLER_MOVES, reason, section)


def _evaluate(desk: Desk, request: Request) -> None:
    judge = desk.judge(request)
    checks = validate(judge, desk.books.network, request.provider_id, request.customer_id, request.path)
    if faults := [check for check in checks if not check.passed]:
        reason = " ".join(fault.detail for fault in faults)
        decision = Decision(
            request=request, at=clock.now(), status=Status.INVALID, reason=reason, section=faults[0].section
        )
        decision.check_rows = [asdict(check) for check in checks]
        carry_out(desk, SYSTEM, request, decision)
        return
    decision = assess(desk, request, checks)
    automatic = f"{judge.order.product}.automatic"
    if judge.rules[automatic]:
        transition(SYSTEM, request, Status.RECEIVED, SELLER_MOVES, COMPLETE)
        carry_out(desk, SYSTEM, request, decision)
        return
    decision.is_recommendation = True
    decision.save()
    reason, section = f"{COMPLETE} The provider's staff will answer it.", judge.rules.section(automatic)
    fields = {"decision": decision, "answer_by": judge.answer_by()}
    transition(SYSTEM, request, Status.RECEIVED, SELLER_MOVES, reason, section, held=decision.granted, **fields)
