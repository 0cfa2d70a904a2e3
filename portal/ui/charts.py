"""Charts of MW over time, laid out here and drawn as SVG by `ui/chart.html`."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, tzinfo
from decimal import Decimal
from functools import cached_property

from portal.units.money import figure
from portal.units.times import DAY, HOUR, days_touched, midnight, months_touched

MOST_TICKS = 6


@dataclass(frozen=True)
class Series:
    """`steps` are (start, stop, MW), in order and without gaps. `style` is area, line or dashed."""

    label: str
    steps: Sequence[tuple[datetime, datetime, int | Decimal]]
    style: str


@dataclass(frozen=True)
class StepChart:
    """Positions are percentages of the plot, so that the chart takes any width and its text keeps its size."""

    title: str
    series: Sequence[Series]
    start: datetime
    stop: datetime
    zone: tzinfo

    @cached_property
    def _levels(self) -> range:
        values = [0, *(float(mw) for series in self.series for _, _, mw in series.steps)]
        least, most = min(values), max(values) * 1.05 or 1
        power = 10 ** max(0, math.floor(math.log10((most - least) / 4)))
        step = next(power * times for times in (1, 2, 5, 10) if power * times >= (most - least) / 5)
        return range(math.floor(least / step) * step, math.ceil(most / step) * step + 1, step)

    def _x(self, moment: datetime) -> str:
        return f"{100 * ((moment - self.start) / (self.stop - self.start)):.3f}"

    def _y(self, mw: int | Decimal) -> str:
        return f"{100 * (self._levels[-1] - float(mw)) / (self._levels[-1] - self._levels[0]):.3f}"

    def levels(self) -> list[tuple[str, str]]:
        return [(self._y(level), figure(level)) for level in self._levels]

    def ticks(self) -> list[tuple[str, str]]:
        span = self.stop - self.start
        if span <= 2 * DAY:
            moments, pattern = [self.start + n * HOUR for n in range(span // HOUR)], "%H:%M"
        elif span <= 100 * DAY:
            moments = [midnight(day, self.zone) for day in days_touched(self.start, self.stop, self.zone)]
            pattern = "%-d %b"
        else:
            months = months_touched(self.start, self.stop, self.zone)
            moments, pattern = [midnight(month.first_day, self.zone) for month in months], "%b %Y"
        moments = [moment for moment in moments if self.start <= moment < self.stop - span / 12]
        chosen = moments[:: max(1, math.ceil(len(moments) / MOST_TICKS))]
        return [(self._x(moment), moment.astimezone(self.zone).strftime(pattern)) for moment in chosen]

    def paths(self) -> list[tuple[Series, str]]:
        return [(series, self._path(series)) for series in self.series if series.steps]

    def _path(self, series: Series) -> str:
        floor, (start, _, first_mw) = self._y(0), series.steps[0]
        line = "".join(f"V{self._y(mw)}H{self._x(stop)}" for _, stop, mw in series.steps)
        if series.style == "area":
            return f"M{self._x(start)},{floor}{line}V{floor}Z"
        return f"M{self._x(start)},{self._y(first_mw)}{line}"

    def description(self) -> str:
        levels = [(series.label, sorted({mw for _, _, mw in series.steps})) for series in self.series]
        return "; ".join(f"{label}: {' to '.join(map(figure, mw[:1] + mw[1:][-1:]))} MW" for label, mw in levels if mw)
