from pathlib import Path

import pytest

from portal.replay.player import play
from portal.replay.scenario import read_file

FOLDER = Path(__file__).parent


@pytest.mark.parametrize("path", sorted(FOLDER.rglob("*.yaml")), ids=lambda path: str(path.relative_to(FOLDER)))
def test_scenario_holds(db, path, tmp_path):
    scenario = read_file(path)
    assert any(event.expect for event in scenario.events)
    for event, outcome in zip(scenario.events, play(scenario, tmp_path), strict=True):
        assert outcome.unmet == [], f"event {outcome.number}: {outcome.shown.get('error', '')}"
        assert outcome.shown["ok"] or "ok" in event.expect, f"event {outcome.number}: {outcome.shown['error']}"
