from typing import Any
from zoneinfo import ZoneInfo

from django.db import transaction

from portal.accounts.permits import ADMINISTER_REGION
from portal.audit import trail
from portal.audit.edits import save_edits
from portal.database import locks
from portal.errors import Refusal
from portal.tenancy.actors import Actor
from portal.tenancy.models import Provider
from tariffs.onboarding.permits import ADMINISTER_PROVIDER


@transaction.atomic
def add_provider(actor: Actor, code: str, rulebook: str, time_zone: ZoneInfo, **details: Any) -> Provider:
    actor.require(ADMINISTER_REGION)
    locks.take(locks.REGION)
    if Provider.objects.filter(code=code).exists():
        raise Refusal("Another provider has this code.", "code")
    provider = Provider.objects.create(code=code, rulebook=rulebook, time_zone=time_zone.key, **_texts(details))
    trail.record(actor, provider, "provider.added", f"Added as {code}, under {rulebook}, in {time_zone.key}.")
    return provider


@transaction.atomic
def edit_provider(actor: Actor, provider: Provider, **details: Any) -> Provider:
    """Not its rulebook or time zone, since a change to those would reach back to everything that it has sold."""
    actor.require(ADMINISTER_PROVIDER, on=provider)
    save_edits(actor, provider, "provider.changed", _texts(details))
    return provider


def _texts(details: dict[str, Any]) -> dict[str, str]:
    return {name: text or "" for name, text in details.items()}
