"""Electronic signatures, and turning an agreement down instead."""

from dataclasses import dataclass, field
from decimal import Decimal

from django.db import transaction

from portal.documents import services as documents
from portal.errors import Refusal
from portal.tenancy import reauthentication
from portal.tenancy.actors import Actor
from portal.tenancy.roles import Permit
from tariffs.agreements.models import Agreement, Signature
from tariffs.agreements.permits import APPLY, COUNTERSIGN, DRAW_UP, SIGN
from tariffs.agreements.services.execution import conclude
from tariffs.agreements.services.standing import first_free_day
from tariffs.agreements.services.transition import explained, locked, move, today_at
from tariffs.credit import services as credit

Status = Agreement.Status


@dataclass(frozen=True)
class Assent:
    """What a signer gives. Only a scenario, whose people have no passwords, passes None for that."""

    title: str
    text_sha256: str
    consent: bool
    password: str | None = field(repr=False)


@transaction.atomic
def sign(actor: Actor, agreement: Agreement, assent: Assent) -> Agreement:
    _authorise(actor, SIGN, agreement, assent)
    agreement = locked(agreement, Status.UNSIGNED)
    return move(actor, agreement, Status.SIGNED, f"Signed by {_add_signature(actor, agreement, assent)}.")


@transaction.atomic
def countersign(
    actor: Actor, agreement: Agreement, assent: Assent, unsecured_limit: Decimal | None = None
) -> Agreement:
    _authorise(actor, COUNTERSIGN, agreement, assent)
    agreement = locked(agreement, Status.SIGNED)
    signature = _add_signature(actor, agreement, assent)
    if unsecured_limit is not None:
        account = credit.locked_account(agreement.provider_id, agreement.customer_id)
        credit.set_limit(actor, account, unsecured_limit)
    agreement.executed_on = today_at(agreement.provider)
    return move(actor, agreement, Status.EXECUTED, f"Countersigned by {signature}. {_issue(agreement)}")


@transaction.atomic
def file_unexecuted(actor: Actor, agreement: Agreement, assent: Assent, reason: str) -> Agreement:
    """Put in force, on the provider's signature alone, a text that the customer will not sign."""
    _authorise(actor, COUNTERSIGN, agreement, assent)
    agreement = locked(agreement, Status.UNSIGNED)
    agreement.reason = explained(reason)
    signature = _add_signature(actor, agreement, assent)
    summary = f"Signed by {signature} alone, to be filed unexecuted. {_issue(agreement)} Why: {agreement.reason}"
    return move(actor, agreement, Status.UNEXECUTED, summary)


@transaction.atomic
def reject(actor: Actor, agreement: Agreement, reason: str) -> Agreement:
    actor.require(*DRAW_UP, on=agreement)
    agreement = locked(agreement, *Agreement.PENDING)
    if agreement.status == Status.SIGNED:
        actor.require(COUNTERSIGN)
    agreement.reason = explained(reason)
    return move(actor, agreement, Status.REJECTED, f"Rejected: {agreement.reason}")


@transaction.atomic
def withdraw(actor: Actor, agreement: Agreement) -> Agreement:
    actor.require(*APPLY, on=agreement)
    return move(actor, locked(agreement, *Agreement.PENDING), Status.WITHDRAWN, "The customer withdrew from it.")


def _authorise(actor: Actor, permit: Permit, agreement: Agreement, assent: Assent) -> None:
    actor.require(permit, on=agreement)
    if not assent.consent:
        raise Refusal("An agreement cannot be signed without consent.", "consent")
    if assent.password is not None:
        assert actor.user
        reauthentication.check(actor.user, assent.password)


def _add_signature(actor: Actor, agreement: Agreement, assent: Assent) -> Signature:
    if assent.text_sha256 != agreement.text_sha256:
        raise Refusal("This is not the SHA-256 of the agreement's text. Read it again before signing.", "text_sha256")
    return agreement.signatures.create(
        company=actor.party_name,
        name=actor.name[:120],
        title=assent.title,
        email=actor.user.email if actor.user else "",
        text_sha256=assent.text_sha256,
    )


def _issue(agreement: Agreement) -> str:
    today = today_at(agreement.provider)
    summary = conclude(agreement, max(today, agreement.effective or today, first_free_day(agreement)))
    filename = agreement.number + (f"-A{agreement.amendment}.pdf" if agreement.amendment else ".pdf")
    agreement.document = documents.order(agreement.provider, agreement.customer, filename, "agreements/pdf.html")
    return summary
