"""Partial service by period (MAPP 2.12, 3.5), and other terms that would fit."""

from collections.abc import Iterator
from datetime import datetime

from portal.units.profile import Profile
from portal.units.times import DAY, day_of, midnight
from reservations.requests.rules.timing import Limits


def is_long_enough(limits: Limits, start: datetime, stop: datetime) -> bool:
    return bool(stop >= min(limits.value("shortest").stops(start, limits.zone)))


def best_period(limits: Limits, room: Profile) -> Profile:
    """The constant block of whole days that gives the most MWh of `room` and meets the shortest term."""
    blocks = [
        Profile.flat(start, stop, mw)
        for mw in {segment.mw for segment in room}
        for start, stop in _whole_days(limits, room, mw)
        if is_long_enough(limits, start, stop)
    ]
    return min(blocks, key=lambda block: (-block.mwh, block.start), default=Profile())


def _whole_days(limits: Limits, room: Profile, mw: int) -> Iterator[tuple[datetime, datetime]]:
    zone = limits.zone
    for start, stop, _ in room.at_least(mw):
        first = day_of(start, zone)
        yield (
            midnight(first if midnight(first, zone) == start else first + DAY, zone),
            midnight(day_of(stop, zone), zone),
        )
