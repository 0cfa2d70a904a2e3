from functools import cached_property

from django.db.models import QuerySet

from portal.tenancy.models import Provider
from portal.ui.pages import RecordPage
from portal.units import clock
from tariffs.rulebooks.catalogue import GENERAL, GROUP_TITLES, GROUPS
from tariffs.rulebooks.history import History
from tariffs.rulebooks.products import PRODUCTS, product_key
from tariffs.rulebooks.rules import Provision, Rulebook, shipped


class Tariffs(RecordPage):
    title = "Tariffs"
    lead = "The rules under which each provider sells service."
    template_name = "rulebooks/tariffs.html"

    def providers(self) -> list[tuple[Provider, Rulebook]]:
        providers: QuerySet[Provider] = Provider.objects.all()
        return [(provider, shipped(provider.rulebook)) for provider in providers]


class RulebookPage(RecordPage):
    title = "Tariff of {record}"
    template_name = "rulebooks/rulebook.html"
    model = Provider

    @cached_property
    def rulebook(self) -> Rulebook:
        return History(self.record).at(clock.now())

    def products(self) -> list[tuple[str, list[tuple[str, Provision]]]]:
        return [self._group(key) for product in PRODUCTS if self.rulebook.offers(key := product_key(*product))]

    def general(self) -> list[tuple[str, list[tuple[str, Provision]]]]:
        return [(title, rows) for title, rows in map(self._group, GENERAL) if rows]

    def _group(self, group: str) -> tuple[str, list[tuple[str, Provision]]]:
        rows = [(rule.label, self.rulebook.provisions[f"{group}.{name}"]) for name, rule in GROUPS[group].items()]
        return GROUP_TITLES[group], [(label, provision) for label, provision in rows if provision.section]
