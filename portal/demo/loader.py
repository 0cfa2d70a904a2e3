"""The demo: an invented region, and a scenario played on it relative to today."""

import re
from datetime import datetime, timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

from django.contrib.auth.hashers import make_password
from django.db import transaction

from portal import home
from portal.errors import Refusal
from portal.replay.player import play
from portal.replay.scenario import read_text
from portal.tenancy.models import Counter, Provider, User
from portal.units import clock
from portal.units.times import DAY, Month, day_of

FOLDER = Path(__file__).parent
ZONE = ZoneInfo("America/Chicago")
MARK = "demo"
SIGN_INS = {
    "customer@example.com": "Acorn Energy Marketing, a customer",
    "provider@example.com": "North Plains Transmission, under a member tariff",
    "pool@example.com": "Prairie Power Pool, under Schedule F",
    "tie@example.com": "Border Tie Line, a merchant line",
    "coordinator@example.com": "the regional desk",
}


def is_loaded() -> bool:
    return Counter.objects.filter(series=MARK).exists()


def password() -> str:
    return home.secret("demo-password", entropy_bytes=12)


@transaction.atomic
def load() -> None:
    if User.objects.exists() or Provider.objects.exists():
        raise Refusal("This database is in use, so the demo was not loaded. Set WHEELAGE_HOME to a new folder for it.")
    text = with_dates((FOLDER / "scenario.yaml").read_text(), clock.now())
    for outcome in play(read_text(text, FOLDER), FOLDER):
        if not outcome.shown["ok"] or outcome.unmet:
            raise Refusal(f"Event {outcome.number} of the demo failed: {outcome.shown.get('error') or outcome.unmet}")
    User.objects.update(password=make_password(password()))
    Counter.objects.create(series=MARK)


def with_dates(text: str, now: datetime) -> str:
    """Fill in `<month-2>` (that month), `<month-2/14>` (a day in it), `<day+3>`, `<hour+2>` and `<minute-20>`."""
    today = day_of(now, ZONE)

    def fill(found: re.Match[str]) -> str:
        unit, count = found[1], int(found[2])
        if unit == "month":
            month = Month.of(today).plus(count)
            return f"{month}-{int(found[3]):02}" if found[3] else str(month)
        if unit == "day":
            return str(today + count * DAY)
        if unit == "hour":
            return (now + timedelta(hours=count)).strftime("%Y-%m-%dT%H:00Z")
        return (now + timedelta(minutes=count)).strftime("%Y-%m-%dT%H:%MZ")

    return re.sub(r"<(month|day|hour|minute)([+-]\d+)(?:/(\d+))?>", fill, text)
