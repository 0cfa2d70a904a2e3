from datetime import date
from decimal import Decimal

from django.db import transaction

from portal.audit import trail
from portal.documents import services as documents
from portal.errors import Refusal
from portal.tenancy.actors import Actor
from portal.tenancy.models import Provider
from portal.tenancy.numbering import next_number
from portal.units import clock
from portal.units.times import day_of
from tariffs.agreements import rules
from tariffs.agreements.models import Agreement, Signature
from tariffs.agreements.permits import APPLY, COUNTERSIGN, SIGN
from tariffs.credit import services as credit

Status = Agreement.Status
OFFERED = [Agreement.Service.FIRM, Agreement.Service.NON_FIRM]


def is_in_force(provider_id: int, customer_id: int, service: str, day: date) -> bool:
    executed = Agreement.objects.filter(status=Status.EXECUTED, effective__lte=day)
    return executed.filter(provider=provider_id, customer=customer_id, service=service).exists()


@transaction.atomic
def apply(
    actor: Actor, provider: Provider, services: list[str], contact_name: str, contact_email: str
) -> list[Agreement]:
    """Draw up one agreement for each service, ready to sign."""
    actor.require(*APPLY)
    assert actor.customer
    credit.locked_account(provider.pk, actor.customer.pk)
    live = Agreement.objects.filter(
        provider=provider, customer=actor.customer, status__in=[*Agreement.PENDING, Status.EXECUTED]
    )
    if existing := live.filter(service__in=services).first():
        raise Refusal(f"You already have a {existing.title.lower()} with {provider}.", "services")
    agreements = []
    for service in dict.fromkeys(services):
        fields = {
            "provider_name": provider.name,
            "customer_name": actor.customer.name,
            "service_name": f"{Agreement.Service(service).label.lower()} transmission service",
            "contact_name": contact_name,
            "contact_email": contact_email,
        }
        text = rules.fill(service, {name: " ".join(value.split()) for name, value in fields.items()})
        agreements.append(
            Agreement.objects.create(provider=provider, customer=actor.customer, service=service, text=text)
        )
        trail.record(actor, agreements[-1], "agreement.applied", f"Applied to {provider}")
    return agreements


@transaction.atomic
def sign(actor: Actor, agreement: Agreement, *, title: str, text_sha256: str) -> Agreement:
    actor.require(SIGN, on=agreement)
    agreement = _locked(agreement, Status.UNSIGNED)
    signature = _add_signature(actor, agreement, title, text_sha256)
    return _move(actor, agreement, Status.SIGNED, f"Signed by {signature}.")


@transaction.atomic
def countersign(
    actor: Actor, agreement: Agreement, *, title: str, text_sha256: str, unsecured_limit: Decimal | None = None
) -> Agreement:
    actor.require(COUNTERSIGN, on=agreement)
    agreement = _locked(agreement, Status.SIGNED)
    signature = _add_signature(actor, agreement, title, text_sha256)
    if unsecured_limit is not None:
        credit.set_limit(actor, credit.locked_account(agreement.provider_id, agreement.customer_id), unsecured_limit)
    provider = agreement.provider
    agreement.number = f"{provider.code}-SA-{next_number(f'agreements {provider.pk}'):04}"
    agreement.effective = day_of(clock.now(), provider.zone)
    agreement.document = documents.order(provider, agreement.customer, f"{agreement.number}.pdf", "agreements/pdf.html")
    return _move(actor, agreement, Status.EXECUTED, f"Countersigned by {signature}, and numbered {agreement.number}.")


@transaction.atomic
def reject(actor: Actor, agreement: Agreement, reason: str) -> Agreement:
    actor.require(COUNTERSIGN, on=agreement)
    agreement = _locked(agreement, *Agreement.PENDING)
    agreement.reason = reason
    return _move(actor, agreement, Status.REJECTED, f"Rejected: {reason}")


@transaction.atomic
def withdraw(actor: Actor, agreement: Agreement) -> Agreement:
    actor.require(*APPLY, on=agreement)
    return _move(actor, _locked(agreement, *Agreement.PENDING), Status.WITHDRAWN, "The application was withdrawn.")


def _locked(agreement: Agreement, *expected: str) -> Agreement:
    agreement = Agreement.objects.select_for_update(no_key=True).get(pk=agreement.pk)
    if agreement.status not in expected:
        raise Refusal(f"That cannot be done now: the agreement is {agreement.get_status_display().lower()}.")
    return agreement


def _add_signature(actor: Actor, agreement: Agreement, title: str, text_sha256: str) -> Signature:
    if text_sha256 != agreement.text_sha256:
        raise Refusal("This is not the SHA-256 of the agreement's text. Read it again before signing.", "text_sha256")
    email = actor.user.email if actor.user else ""
    return agreement.signatures.create(
        company=actor.party_name, name=actor.name[:120], title=title, email=email, text_sha256=text_sha256
    )


def _move(actor: Actor, agreement: Agreement, status: str, summary: str) -> Agreement:
    agreement.status = status
    agreement.save()
    trail.record(actor, agreement, f"agreement.{status.lower()}", summary, text_sha256=agreement.text_sha256)
    return agreement
