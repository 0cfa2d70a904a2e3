from collections.abc import Callable
from datetime import datetime, tzinfo
from decimal import Decimal
from functools import cached_property
from typing import Any

from django import forms
from django.utils import timezone

from portal.ui.charts import Series, StepChart
from portal.ui.forms import day_field
from portal.ui.pages import RecordPage
from portal.units import clock
from portal.units.times import DAY, day_of, midnight
from reservations.capacity import books, services
from reservations.grid.models import Flowgate, Path


class WindowForm(forms.Form):
    start = day_field("From", required=False)
    days = forms.TypedChoiceField(
        label="For",
        coerce=int,
        required=False,
        choices=[(30, "30 days"), (1, "1 day"), (7, "7 days"), (396, "13 months")],
    )


class CapacityPage(RecordPage):
    @property
    def zone(self) -> tzinfo:
        return timezone.get_default_timezone()

    @cached_property
    def form(self) -> WindowForm:
        return WindowForm(self.request.GET or None, initial={"start": day_of(clock.now(), self.zone)})

    @cached_property
    def window(self) -> tuple[datetime, datetime]:
        given = self.form.cleaned_data if self.form.is_valid() else {}
        first = given.get("start") or day_of(clock.now(), self.zone)
        return midnight(first, self.zone), midnight(first + (given.get("days") or 30) * DAY, self.zone)

    def draw(self, title: str, measure: Callable[..., Any]) -> StepChart | None:
        with books.reading() as region:
            firm, non_firm = (measure(region, self.record, *self.window, firm=firm) for firm in (True, False))
        if firm is None:
            return None
        return StepChart(
            title, [Series("Firm", firm, "area"), Series("Non-firm", non_firm, "line")], *self.window, self.zone
        )


class FlowgatePage(CapacityPage):
    title = "Flowgate {record.name}"
    template_name = "capacity/flowgate.html"
    model = Flowgate

    def afc(self) -> StepChart | None:
        return self.draw("Available flowgate capability (AFC)", services.available)

    def paths(self) -> list[tuple[Path, Decimal]]:
        """The posted paths that count on this flowgate, the heaviest first."""
        factors, zero = self.record.point_factors, Decimal(0)
        paths = Path.objects.select_related("provider", "por", "pod")
        loads = [(path, factors.get(path.por.name, zero) - factors.get(path.pod.name, zero)) for path in paths]
        return sorted((load for load in loads if load[1] >= self.record.threshold), key=lambda load: -load[1])[:50]


class PathPage(CapacityPage):
    title = "Path {record.name}"
    template_name = "capacity/path.html"
    model = Path

    @property
    def zone(self) -> tzinfo:
        zone: tzinfo = self.record.provider.zone
        return zone

    def sellable(self) -> StepChart | None:
        return self.draw("What could be granted, within the path and its flowgates", services.sellable)

    def atc(self) -> StepChart | None:
        return self.draw("Available transfer capability (ATC) of the contract path", services.available)

    def flowgates(self) -> list[tuple[Flowgate, Decimal, bool]]:
        """Each flowgate that the path loads, with its factor and whether that reaches the threshold."""
        with books.reading() as region:
            factors = services.transfer_factors(region, self.record.por.name, self.record.pod.name)
            loaded = [flowgate for flowgate in Flowgate.objects.defer("factors") if factors[flowgate.name] > 0]
        loaded.sort(key=lambda flowgate: -factors[flowgate.name])
        return [
            (flowgate, factors[flowgate.name], factors[flowgate.name] >= flowgate.threshold) for flowgate in loaded[:50]
        ]
