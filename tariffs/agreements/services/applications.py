"""An application, from its submission to the agreements that its approval draws up (MAPP 2.2)."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from django.core.exceptions import ValidationError
from django.core.files import File
from django.db import transaction

from portal.documents import attachments
from portal.documents.models import Attachment
from portal.errors import Refusal
from portal.tenancy.actors import Actor
from portal.tenancy.models import Provider
from portal.units import clock
from tariffs.agreements.kinds import UMBRELLAS, title_of
from tariffs.agreements.models import Application
from tariffs.agreements.permits import APPLY, REVIEW
from tariffs.agreements.services import drafting
from tariffs.agreements.services.standing import held_umbrellas
from tariffs.agreements.services.transition import explained, locked, move
from tariffs.credit.services import locked_account

Status = Application.Status
Files = Iterable["File[Any]"]


@transaction.atomic
def submit(actor: Actor, provider: Provider, details: Mapping[str, Any], files: Files = ()) -> Application:
    """`details` has `Application.DETAILS`, and `certified` to say that they are true."""
    actor.require(*APPLY)
    assert actor.customer
    locked_account(provider.pk, actor.customer.pk)
    if Application.objects.filter(provider=provider, customer=actor.customer, status__in=Application.OPEN).exists():
        raise Refusal(f"You already have an open application to {provider}.", "provider")
    return _send(actor, Application(provider=provider, customer=actor.customer), details, files, "Submitted")


@transaction.atomic
def resubmit(actor: Actor, application: Application, details: Mapping[str, Any], files: Files = ()) -> Application:
    """Details that are left out keep their values."""
    actor.require(*APPLY, on=application)
    return _send(actor, locked(application, Status.RETURNED), details, files, "Submitted again")


def _send(actor: Actor, application: Application, details: Mapping[str, Any], files: Files, act: str) -> Application:
    if not details.get("certified"):
        raise Refusal("Confirm that the application is true and complete.", "certified")
    for name in set(Application.DETAILS) & set(details):
        setattr(application, name, details[name])
    _check(application)
    application.reason, application.submitted_at = "", clock.now()
    stated = {name: getattr(application, name) for name in Application.DETAILS}
    move(actor, application, Status.SUBMITTED, f"{act} for: {application.service_names}.", stated=stated)
    for file in files:
        attachments.attach(actor, application, file, field="uploads")
    return application


def _check(application: Application) -> None:
    application.duns = re.sub(r"[-\s]", "", application.duns)
    if not re.fullmatch(r"[0-9]{9}", application.duns):
        raise Refusal("A DUNS number has nine digits.", "duns")
    try:
        application.clean_fields(exclude=["provider", "customer", "decided_at"])
    except ValidationError as error:
        field, messages = next(iter(error.message_dict.items()))
        raise Refusal(messages[0], field) from None
    application.services = [service.value for service in UMBRELLAS if service in application.services]
    if application.eligibility == Application.Eligibility.RETAIL and not application.eligibility_note.strip():
        raise Refusal("Name the state requirement or the provider's offer that gives you access.", "eligibility_note")
    held = held_umbrellas(application.provider_id, application.customer_id)
    if agreement := held.filter(service__in=application.services).first():
        kind = title_of(agreement.service).lower()
        raise Refusal(f"You already have a {kind} with {application.provider}.", "services")


@transaction.atomic
def attach(actor: Actor, application: Application, file: "File[Any]", label: str = "") -> Attachment:
    actor.require(*APPLY, on=application)
    return attachments.attach(actor, locked(application, *Application.OPEN), file, label)


@transaction.atomic
def detach(actor: Actor, application: Application, attachment_id: int) -> Application:
    actor.require(*APPLY, on=application)
    attachments.detach(actor, locked(application, *Application.OPEN), attachment_id)
    return application


@transaction.atomic
def withdraw(actor: Actor, application: Application) -> Application:
    actor.require(*APPLY, on=application)
    application = locked(application, *Application.OPEN)
    application.reason = ""
    return move(actor, application, Status.WITHDRAWN, "The application was withdrawn.")


@transaction.atomic
def approve(actor: Actor, application: Application) -> Application:
    """Draws up an agreement for each service that has not gained one meanwhile."""
    actor.require(*REVIEW, on=application)
    application = locked(application, Status.SUBMITTED)
    application.decided_at = clock.now()
    move(actor, application, Status.APPROVED, "The application was approved.")
    held = set(held_umbrellas(application.provider_id, application.customer_id).values_list("service", flat=True))
    for service in application.services:
        if service not in held:
            agreement = drafting.draft(application.provider, application.customer, service, {})
            agreement.application = application
            drafting.put_forward(actor, agreement)
    return application


@transaction.atomic
def send_back(actor: Actor, application: Application, reason: str) -> Application:
    actor.require(*REVIEW, on=application)
    application = locked(application, Status.SUBMITTED)
    application.reason = explained(reason)
    return move(actor, application, Status.RETURNED, f"Sent back. What is missing: {application.reason}")


@transaction.atomic
def reject(actor: Actor, application: Application, reason: str) -> Application:
    actor.require(*REVIEW, on=application)
    application = locked(application, *Application.OPEN)
    application.reason, application.decided_at = explained(reason), clock.now()
    return move(actor, application, Status.REJECTED, f"Rejected: {application.reason}")
