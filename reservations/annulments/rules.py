"""The grounds for annulment, and when each needs the committee (MAPP 2.5.1, 2.6, 3.3)."""

from datetime import datetime, tzinfo
from enum import StrEnum

from portal.units.times import shifted
from tariffs.rulebooks.rules import Rulebook


class Ground(StrEnum):
    WITHDRAWAL = "WITHDRAWAL"
    AFTER_THE_FACT = "AFTER_THE_FACT"
    SYSTEM_FAULT = "SYSTEM_FAULT"
    OTHER = "OTHER"
    CUSTOMER_ERROR = "CUSTOMER_ERROR"
    EVALUATION_ERROR = "EVALUATION_ERROR"


NAMES = {
    Ground.WITHDRAWAL: "Withdrawal of a pre-confirmed request that is not yet confirmed",
    Ground.AFTER_THE_FACT: "It was queued after its service ended, and no energy was reported against it",
    Ground.SYSTEM_FAULT: "A fault in the provider's systems caused it",
    Ground.OTHER: "Another reason, for the committee to decide",
    Ground.CUSTOMER_ERROR: "The customer's error broke the tariff or a business practice",
    Ground.EVALUATION_ERROR: "It should not have been offered: the evaluation was wrong",
}
CUSTOMERS_GROUNDS = (Ground.WITHDRAWAL, Ground.AFTER_THE_FACT, Ground.SYSTEM_FAULT, Ground.OTHER)
SELLERS_GROUNDS = (Ground.CUSTOMER_ERROR, Ground.EVALUATION_ERROR)


def rule_for(ground: str) -> str:
    if ground == Ground.WITHDRAWAL:
        return "requests.coordinator-acts"
    return "annulment.on-request" if ground in CUSTOMERS_GROUNDS else "annulment.time-frames"


def time_frame_ends(rules: Rulebook, zone: tzinfo, confirmed_at: datetime, start: datetime) -> datetime | None:
    """The more notice there was between confirmation and the start, the longer the seller has to annul."""
    for days, span in rules["annulment.time-frames"] or ():
        if not days or shifted(confirmed_at, zone, days=days) <= start:
            ends: datetime = span.after(confirmed_at, zone)
            return ends
    return None


def needs_committee(ground: str, time_frame: datetime | None, now: datetime) -> bool:
    return ground == Ground.OTHER or (ground in SELLERS_GROUNDS and time_frame is not None and now > time_frame)
