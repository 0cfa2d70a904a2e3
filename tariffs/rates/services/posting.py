"""Posting a rate. A correction is a newer version with the same effective date."""

from typing import Any, TypeVar

from django.db import transaction

from portal.audit import trail
from portal.errors import Refusal
from portal.tables.cells import Quantity
from portal.tenancy.actors import Actor
from portal.tenancy.models import Provider
from portal.units.money import unit_price
from tariffs.notices import services as notices
from tariffs.notices.models import Notice
from tariffs.rates.card import RATE_PLACES
from tariffs.rates.models import PathRate, RateVersion, ZoneRate
from tariffs.rates.permits import KEEP_RATES
from tariffs.rulebooks.products import Increment

PRICE = Quantity(0, 1_000_000_000, places=RATE_PLACES, rounds=True)
MOST_ANNOUNCED = 50
R = TypeVar("R", bound=RateVersion)


@transaction.atomic
def post_rate(actor: Actor, model: type[R], *, reason: str = "", **values: Any) -> R:
    actor.require(*KEEP_RATES)
    assert actor.provider
    version, replaced = store(model, values | {"provider": actor.provider})
    if version == replaced:
        raise Refusal("This rate is already posted for that date.", "rate")
    line = wording(version, replaced)
    trail.record(actor, version, "rate.corrected" if replaced else "rate.posted", f"{line} {reason}".strip())
    announce(actor, actor.provider, [line], reason)
    return version


def store(model: type[R], values: dict[str, Any]) -> tuple[R, R | None]:
    """The version that now stands for its date, and the one that stood before. They are one if nothing changed."""
    has_period = model is ZoneRate and values.setdefault("period", "")
    if has_period and values["increment"] not in (Increment.DAILY, Increment.HOURLY):
        raise Refusal("Only daily and hourly rates differ between on-peak and off-peak.", "period")
    latest = model._default_manager.filter(**{name: values[name] for name in model.KEY}).order_by("id").last()
    if latest and all(getattr(latest, name) == value for name, value in values.items()):
        return latest, latest
    if isinstance(latest, PathRate):
        values.setdefault("unit", latest.unit)
    return model._default_manager.create(**values), latest


def wording(version: RateVersion, replaced: RateVersion | None) -> str:
    correction = f", correcting {unit_price(replaced.rate)}" if replaced else ""
    return f"{version.name}: {unit_price(version.rate)} from {version.effective}{correction}."


def announce(actor: Actor, provider: Provider, lines: list[str], reason: str = "") -> None:
    title = lines[0].removesuffix(".") if len(lines) == 1 else f"{len(lines):,} rates are posted"
    if len(lines) > MOST_ANNOUNCED:
        lines = [*lines[:MOST_ANNOUNCED], "The rest are on the provider's page of rates."]
    notices.post(actor, provider, Notice.Kind.RATES, title, "\n\n".join(filter(None, [reason, "\n".join(lines)])))
