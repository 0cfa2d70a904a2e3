"""Playing a scenario on the current database, through the same services as the site."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from django.db import transaction

from portal.errors import Refusal
from portal.jobs import doorbell
from portal.jobs.duties import catch_up
from portal.replay.expectations import unmet
from portal.replay.scenario import Event, Scenario, load_tables
from portal.replay.spec import Stage
from portal.tenancy.walls import across_walls
from portal.units import clock


@dataclass(frozen=True)
class Outcome:
    number: int
    shown: dict[str, Any]
    unmet: list[str]


def play(scenario: Scenario, out: Path) -> Iterator[Outcome]:
    stage = Stage(scenario.zone, out)
    previous = scenario.events[0].at
    with doorbell.muted(), clock.at(previous):
        load_tables(stage, {"sources": scenario.sources})
    for number, event in enumerate(scenario.events, 1):
        with doorbell.muted(), across_walls(), clock.at(event.at):
            catch_up(previous, event.at)
            shown = _act(stage, event)
            catch_up(event.at, event.at)
        previous = event.at
        yield Outcome(number, shown, list(unmet({"ok": "true", **event.expect}, shown)) if event.expect else [])


def _act(stage: Stage, event: Event) -> dict[str, Any]:
    try:
        with transaction.atomic():
            return {"ok": True, **(event.verb.run(stage, event.arguments) or {})}
    except Refusal as refusal:
        return {"ok": False, "error": refusal.message}
