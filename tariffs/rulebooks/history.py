from bisect import bisect_right
from collections.abc import Iterator
from datetime import date, datetime

from portal.tenancy.models import Provider
from portal.units.times import day_of
from tariffs.rulebooks.models import Revision
from tariffs.rulebooks.rules import Rulebook, contradictions, shipped


class History:
    """A provider's rulebook through time, read once."""

    def __init__(self, provider: Provider) -> None:
        self.zone = provider.zone
        self.days = [date.min]
        self.versions = [shipped(provider.rulebook)]
        for revision in Revision.objects.filter(provider=provider):
            self.days.append(revision.effective)
            self.versions.append(self.versions[-1].amended(revision.changes))

    def on(self, day: date) -> Rulebook:
        return self.versions[bisect_right(self.days, day) - 1]

    def at(self, moment: datetime) -> Rulebook:
        return self.on(day_of(moment, self.zone))

    def contradictions(self) -> Iterator[str]:
        for day in dict.fromkeys(self.days[1:]):
            yield from (f"From {day}: {problem}" for problem in contradictions(self.on(day)))
