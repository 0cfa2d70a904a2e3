"""An agreement's end: by notice or by an amendment. Its status follows once its last day is over."""

from datetime import date, datetime
from zoneinfo import ZoneInfo

from django.db import transaction
from django.db.models import Min, QuerySet

from portal.audit import trail
from portal.errors import Refusal
from portal.tenancy.actors import SYSTEM, Actor
from portal.units.times import DAY, midnight
from tariffs.agreements.models import Agreement
from tariffs.agreements.permits import TERMINATE
from tariffs.agreements.services.transition import announce, explained, locked, move, today_at
from tariffs.credit.services import locked_account

Status = Agreement.Status


def _locked_latest(agreement: Agreement) -> Agreement:
    agreement = locked(agreement, *Agreement.BINDING)
    if agreement.ends_as == Status.SUPERSEDED:
        raise Refusal("This text has been amended. Open its latest amendment instead.")
    return agreement


def locked_standing(agreement: Agreement) -> Agreement:
    agreement = _locked_latest(agreement)
    if agreement.last_day:
        raise Refusal(f"Notice has already been given: its last day is {agreement.last_day}.")
    return agreement


@transaction.atomic
def terminate(actor: Actor, agreement: Agreement, last_day: date, reason: str) -> Agreement:
    """A second notice can bring the last day forward, so that a distant one does not bind the other party."""
    actor.require(*TERMINATE, on=agreement)
    agreement = _locked_latest(agreement)
    if agreement.last_day and last_day >= agreement.last_day:
        raise Refusal(f"Notice has already been given for {agreement.last_day}. Another must name an earlier day.")
    if last_day < today_at(agreement.provider):
        raise Refusal("The last day cannot be in the past.", "last_day")
    reason = explained(reason)
    for amendment in agreement.amendments.filter(status__in=Agreement.PENDING):
        move(actor, amendment, Status.WITHDRAWN, "Withdrawn, because the agreement that it amends is being terminated.")
    summary = f"{actor.party_name} gave notice that its last day is {last_day}: {reason}"
    # An amendment that has yet to take effect leaves the earlier text in force, so that may need cutting short too.
    text: Agreement | None = agreement
    while text and (text.last_day is None or text.last_day >= last_day):
        text.last_day, text.ends_as, text.reason = last_day, Status.TERMINATED, reason
        announce(actor, text, "notice_given", "Notice of termination", summary)
        text = text.amends
    return agreement


def supersede(agreement: Agreement, last_day: date) -> None:
    agreement.last_day, agreement.ends_as = last_day, Status.SUPERSEDED
    agreement.save()
    trail.record(SYSTEM, agreement, "agreement.amended", f"An amendment replaces this text from {last_day + DAY}.")
    _close_if_over(agreement)


def _ending() -> QuerySet[Agreement]:
    return Agreement.objects.filter(status__in=Agreement.BINDING, last_day__isnull=False)


def next_end() -> datetime | None:
    firsts = _ending().order_by().values_list("provider__time_zone").annotate(first=Min("last_day"))
    return min((midnight(last_day + DAY, ZoneInfo(zone)) for zone, last_day in firsts), default=None)


def close_ended() -> None:
    for pk, provider_id, customer_id in _ending().values_list("pk", "provider", "customer"):
        with transaction.atomic():
            locked_account(provider_id, customer_id)
            if agreement := _ending().filter(pk=pk).first():
                _close_if_over(agreement)


def _close_if_over(agreement: Agreement) -> None:
    if agreement.last_day and agreement.last_day < today_at(agreement.provider):
        move(SYSTEM, agreement, agreement.ends_as, f"Its last day in force was {agreement.last_day}.")
