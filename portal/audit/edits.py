"""Editing a record in place, with each old and new value in the audit trail."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from django.db.models import Model

from portal.audit import trail
from portal.tenancy.actors import Actor
from portal.units.money import figure


def save_edits(actor: Actor, record: Model, action: str, values: Mapping[str, Any]) -> bool:
    """Whether anything changed. The row is locked and read again first, so the old values are the true ones."""
    record.refresh_from_db(from_queryset=type(record)._default_manager.select_for_update(no_key=True, of=["self"]))
    edits = {name: (old, new) for name, new in values.items() if (old := getattr(record, name)) != new}
    for name, (_, new) in edits.items():
        setattr(record, name, new)
    if edits:
        record.save(update_fields=[*edits])
        changes = "; ".join(f"{name}: {_shown(old)} → {_shown(new)}" for name, (old, new) in edits.items())
        trail.record(actor, record, action, f"Changed ({changes}).")
    return bool(edits)


def _shown(value: object) -> str:
    return figure(value, 8) if isinstance(value, Decimal) else str(value or "blank")
