"""What a provider needs before it can sell. A feature lists `STEPS` in its `checklist` module."""

from dataclasses import dataclass

from portal.discovery import declared
from portal.tenancy.models import Provider
from portal.ui.menus import Link


@dataclass(frozen=True)
class Step:
    """`STEPS` holds functions from a provider to one of these. They are shown in order of `rank`."""

    rank: int
    title: str
    done: bool
    detail: str
    link: Link


def steps_of(provider: Provider) -> list[Step]:
    return sorted((step(provider) for step in declared("checklist", "STEPS")), key=lambda step: step.rank)
