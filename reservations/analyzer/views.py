from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from django.db.models import QuerySet

from portal.tenancy.models import Provider
from portal.ui.charts import Series, StepChart
from portal.ui.pages import RecordPage
from portal.units import clock
from portal.units.money import percent
from reservations.analyzer import services
from reservations.requests.forms import OrderForm
from reservations.requests.permits import TRADE
from reservations.requests.rules.order import Order
from reservations.requests.views.ordering import ProviderTabs, fingerprint_of
from tariffs.rulebooks.history import History


@dataclass(frozen=True)
class Choice:
    """An order that would pass, as the fields that submit it."""

    order: Order
    fields: dict[str, Any]


class Analyzer(ProviderTabs, RecordPage):
    """Its form is sent by GET, so a scenario can be kept as a link and tried again."""

    title = "Scenario Analyzer"
    lead = "Try a request against today's flowgates and paths. Nothing is queued or reserved."
    template_name = "analyzer/analyzer.html"

    @cached_property
    def providers(self) -> QuerySet[Provider]:
        return Provider.objects.all()

    @cached_property
    def form(self) -> OrderForm | None:
        if self.provider is None:
            return None
        given = self.request.GET if "product" in self.request.GET else None
        rules = History(self.provider).at(clock.now())
        return OrderForm(given, initial={"path": self.request.GET.get("path")}, provider=self.provider, rules=rules)

    @cached_property
    def analysis(self) -> services.Analysis | None:
        if not (self.provider and self.form and self.form.is_valid()):
            return None
        return services.analyze(self.actor, self.provider, self.form.cleaned_data["order"])

    def may_request(self) -> bool:
        return self.actor.can(TRADE)

    def choices(self) -> list[Choice]:
        analysis = self.analysis
        assert analysis
        orders = list(analysis.other_dates)
        if analysis.granted and not analysis.quote.faults:
            orders.insert(0, replace(analysis.order, profile=analysis.granted))
        return [self._choice(order) for order in orders]

    def _choice(self, order: Order) -> Choice:
        assert self.provider
        if not order.is_constant and len(order.profile.segments) == 1:
            order = replace(order, start=order.profile.start, stop=order.profile.stop)
        fields = self.request.GET.dict() | OrderForm.showing_order(order, self.provider.zone)
        return Choice(order, fields | {"submit": fingerprint_of(self.provider, order)})

    def charts(self) -> list[StepChart]:
        analysis = self.analysis
        assert analysis and self.provider
        order, zone = analysis.order, self.provider.zone
        term, charts = (order.start, order.stop), []
        for limit, steps in analysis.headroom:
            needed = [(start, stop, mw * limit.factor) for start, stop, mw in order.profile.steps(*term)]
            title = f"{limit.name}, which carries {percent(limit.factor)}"
            charts.append(
                StepChart(title, [Series("Available", steps, "area"), Series("Needed", needed, "dashed")], *term, zone)
            )
        return charts
