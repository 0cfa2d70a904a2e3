import json
import sys
from argparse import ArgumentParser
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, call_command
from django.db import connection

from portal.errors import Refusal
from portal.replay.player import play
from portal.replay.scenario import read_file

UNMET, UNREADABLE = 1, 2


class Command(BaseCommand):
    help = "Play each scenario on an empty scratch database, and print one JSON line for each event."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("files", nargs="+", metavar="FILE")
        parser.add_argument("--out", type=Path, default=Path(), metavar="DIR", help="where events write their files")

    def handle(self, *args: Any, files: list[str], out: Path, **options: Any) -> None:
        with _database("migrated", template="template1"):
            call_command("migrate", verbosity=0, skip_checks=True)
        status = max(self._replay(file, out) for file in files)
        if status:
            sys.exit(status)

    def _replay(self, file: str, out: Path) -> int:
        status = 0
        try:
            scenario = read_file(Path(file))
            with _database("scenario", template="migrated"):
                for outcome in play(scenario, out):
                    self.stdout.write(json.dumps({"file": file, "event": outcome.number, **outcome.shown}, default=str))
                    for difference in outcome.unmet:
                        self.stderr.write(f"{file}, event {outcome.number}: {difference}")
                        status = UNMET
        except Refusal as refusal:
            self.stderr.write(f"{file}: {refusal.message}")
            return UNREADABLE
        return status


@contextmanager
def _database(name: str, template: str) -> Iterator[None]:
    """Use a new database on the scratch server that the command line started for this replay."""
    with connection.cursor() as cursor:
        cursor.execute(f"DROP DATABASE IF EXISTS {name}")
        cursor.execute(f"CREATE DATABASE {name} TEMPLATE {template}")
    previous = connection.settings_dict["NAME"]
    connection.close()
    connection.settings_dict["NAME"] = name
    try:
        yield
    finally:
        connection.close()
        connection.settings_dict["NAME"] = previous
