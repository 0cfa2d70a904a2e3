from django.db import transaction

from portal.audit import trail
from portal.database import locks
from portal.errors import Refusal
from portal.tenancy.actors import Actor
from portal.tenancy.models import Provider
from portal.tenancy.walls import across_walls
from tariffs.agreements import fields, rules
from tariffs.agreements.kinds import Service
from tariffs.agreements.models import Template
from tariffs.agreements.permits import KEEP_WORDING


@across_walls()
def current(provider: Provider, service: str) -> Template:
    """Read across the walls, so that a call made on a customer's behalf never falls back on the sample."""
    return Template.objects.filter(provider=provider, service=service).first() or Template.sample(provider, service)


def all_current(provider: Provider) -> list[Template]:
    latest = Template.objects.filter(provider=provider).order_by("service", "-version").distinct("service")
    saved = {template.service: template for template in latest}
    return [saved.get(service) or Template.sample(provider, service) for service in Service.values]


def checked(service: str, text: str) -> str:
    return rules.checked(text, fields.known(service), fields.required(service))


def preview(provider: Provider, service: str, text: str) -> str:
    """The text with the provider's own details, and every other field shown by its name."""
    placeholders = {name: f"[{name.replace('_', ' ')}]" for name in fields.known(service)}
    return rules.fill(checked(service, text), placeholders | provider_values(provider))


def provider_values(provider: Provider) -> dict[str, str]:
    return {"provider_name": provider.name, "provider_address": ", ".join(provider.address_lines) or fields.UNKNOWN}


@transaction.atomic
def save(actor: Actor, provider: Provider, service: str, text: str, based_on: int | None = None) -> Template:
    """Keep a new version. Agreements that are already drawn up keep their text."""
    actor.require(*KEEP_WORDING, on=provider)
    text = checked(service, text)
    locks.take(f"templates {provider.pk}")
    latest = current(provider, service)
    if latest.version and text == latest.text:
        return latest
    if based_on not in (None, latest.version):
        raise Refusal(f"Version {latest.version} was saved while you were editing. Read it in another tab first.")
    template = Template.objects.create(
        provider=provider, service=service, version=latest.version + 1, text=text, saved_by=actor.name[:255]
    )
    summary = f"Saved version {template.version}."
    trail.record(actor, template, "template.saved", summary, text_sha256=rules.fingerprint(text))
    return template
