"""An amendment restates the whole text, and is signed as the original was."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any

from django.db import transaction

from portal.errors import Refusal
from portal.tenancy.actors import Actor
from tariffs.agreements import fields, rules
from tariffs.agreements.models import Agreement
from tariffs.agreements.permits import DRAW_UP, KEEP_WORDING
from tariffs.agreements.services import drafting, templates
from tariffs.agreements.services.ending import locked_standing
from tariffs.agreements.services.transition import announce, explained, locked, today_at


@dataclass(frozen=True)
class Change:
    """The wording and the particulars that it leaves out stay as they are."""

    summary: str
    text: str = ""
    effective: date | None = None
    particulars: Mapping[str, Any] = field(default_factory=dict)


def wording_of(agreement: Agreement) -> str:
    """Where an amendment starts from."""
    return agreement.wording or agreement.text or templates.current(agreement.provider, agreement.service).text


def draft(agreement: Agreement, change: Change) -> Agreement:
    """Unsaved, which also serves as a preview."""
    if change.effective and change.effective < today_at(agreement.provider):
        raise Refusal("An amendment cannot take effect in the past.", "effective")
    # It cannot start before the text that it replaces.
    if agreement.effective and agreement.effective > (change.effective or today_at(agreement.provider)):
        change = replace(change, effective=agreement.effective)
    amendment = Agreement(
        provider=agreement.provider,
        customer=agreement.customer,
        service=agreement.service,
        amends=agreement,
        amendment=agreement.amendment + 1,
        effective=change.effective,
        non_conforming=agreement.non_conforming,
        wording=templates.checked(agreement.service, change.text or wording_of(agreement)),
        particulars=fields.read_particulars(agreement.service, {**agreement.particulars, **change.particulars}),
    )
    amendment.text = f"{_preamble(agreement, change)}\n\n{drafting.filled(amendment)}"
    return amendment


def _preamble(agreement: Agreement, change: Change) -> str:
    earlier = f"agreement {agreement.number}" if agreement.number else f"the agreement effective {agreement.effective}"
    start = f"{change.effective}, or from " if change.effective else ""
    later = " if that is later" if change.effective else ""
    return (
        f"AMENDMENT {agreement.amendment + 1}. This text replaces the whole of {earlier} from {start}the day that the "
        f"Provider signs it{later}. What changes: {explained(rules.tidy(change.summary), 'summary')}"
    )


@transaction.atomic
def amend(actor: Actor, agreement: Agreement, change: Change) -> Agreement:
    """The earlier text stays in force until the amendment takes effect."""
    actor.require(*DRAW_UP, on=agreement)
    agreement = locked_standing(agreement)
    if agreement.amendments.filter(status__in=Agreement.PENDING).exists():
        raise Refusal("An amendment is already waiting to be signed.")
    return drafting.put_forward(actor, draft(agreement, change))


@transaction.atomic
def mark_non_conforming(actor: Actor, agreement: Agreement, departures: str) -> Agreement:
    """Note how it departs from the tariff's form of agreement. With no departures, the mark is lifted."""
    actor.require(*KEEP_WORDING, on=agreement)
    agreement = locked(agreement, *Agreement.PENDING, *Agreement.BINDING)
    departures = departures.strip()
    if departures == agreement.non_conforming:
        return agreement
    agreement.non_conforming = departures
    if departures:
        return announce(actor, agreement, "non_conforming", "Non-conforming", f"Marked non-conforming: {departures}")
    return announce(actor, agreement, "conforming", "Conforming", "No longer marked non-conforming.")
