"""Agreements that were signed in ink. The scan is the record of what was signed."""

from dataclasses import dataclass
from datetime import date
from typing import Any

from django.core.files import File
from django.db import transaction

from portal.documents import attachments
from portal.documents.filetypes import SCANS
from portal.errors import Refusal
from portal.tenancy.actors import Actor
from portal.tenancy.models import Customer, Provider
from tariffs.agreements.kinds import UMBRELLAS
from tariffs.agreements.models import Agreement
from tariffs.agreements.permits import COUNTERSIGN
from tariffs.agreements.services.drafting import require_room
from tariffs.agreements.services.execution import conclude
from tariffs.agreements.services.standing import first_free_day
from tariffs.agreements.services.transition import locked, move, today_at
from tariffs.credit.services import locked_account


@dataclass(frozen=True)
class Paper:
    file: "File[Any]"
    customer_signer: str
    provider_signer: str
    executed_on: date
    effective: date | None = None


@transaction.atomic
def record(
    actor: Actor, provider: Provider, customer: Customer, service: str, paper: Paper, request: str = ""
) -> Agreement:
    """One that was never drawn up here."""
    actor.require(COUNTERSIGN, on=provider)
    if request and service in UMBRELLAS:
        raise Refusal("Only a long-term or a study agreement is made for one request.", "request")
    locked_account(provider.pk, customer.pk)
    particulars = {"request": request} if request else {}
    agreement = Agreement(provider=provider, customer=customer, service=service, particulars=particulars)
    require_room(agreement)
    agreement.save()
    return _execute(actor, agreement, paper)


@transaction.atomic
def execute(actor: Actor, agreement: Agreement, paper: Paper) -> Agreement:
    """One that was drawn up here, and then printed and signed."""
    actor.require(COUNTERSIGN, on=agreement)
    return _execute(actor, locked(agreement, *Agreement.PENDING), paper)


def _execute(actor: Actor, agreement: Agreement, paper: Paper) -> Agreement:
    if paper.executed_on > today_at(agreement.provider):
        raise Refusal("It cannot have been signed in the future.", "executed_on")
    effective = paper.effective or max(paper.executed_on, agreement.effective or date.min)
    if effective < (earliest := first_free_day(agreement)):
        raise Refusal(f"It follows another agreement, so it cannot take effect before {earliest}.", "effective")
    agreement.scan = attachments.attach(actor, agreement, paper.file, "Signed copy", types=SCANS)
    agreement.executed_on = paper.executed_on
    agreement.paper_signers = f"{paper.customer_signer} for the customer, and {paper.provider_signer} for the provider"
    summary = f"Signed on paper by {agreement.paper_signers}. {conclude(agreement, effective)}"
    return move(actor, agreement, Agreement.Status.EXECUTED, summary, scan_sha256=agreement.scan.sha256)
