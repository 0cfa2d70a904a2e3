from dataclasses import dataclass
from datetime import date, datetime
from functools import cached_property

from portal.accounts.permits import ADMINISTER_REGION
from portal.tenancy.models import Provider
from portal.ui.pages import RecordPage
from portal.units import clock
from portal.units.times import day_of
from tariffs.rulebooks.forms import AS_SHIPPED, AsOfForm, ComparisonForm
from tariffs.rulebooks.history import History
from tariffs.rulebooks.layout import Change, Group, groups_of, is_product
from tariffs.rulebooks.models import Revision
from tariffs.rulebooks.permits import AMEND
from tariffs.rulebooks.rules import Rulebook, shipped


class Tariffs(RecordPage):
    title = "Tariffs"
    lead = "The rules under which each provider sells service."
    template_name = "rulebooks/tariffs.html"

    def providers(self) -> list[tuple[Provider, Rulebook]]:
        return [(provider, shipped(provider.rulebook)) for provider in Provider.objects.all()]

    def may_add(self) -> bool:
        return self.actor.can(ADMINISTER_REGION)


@dataclass(frozen=True)
class Listed:
    revision: Revision
    begins: datetime
    changes: list[Change]

    @property
    def is_to_come(self) -> bool:
        return self.begins > clock.now()


class RulebookPage(RecordPage):
    title = "Tariff of {record}"
    template_name = "rulebooks/rulebook.html"
    model = Provider

    @cached_property
    def form(self) -> AsOfForm:
        form = AsOfForm(self.request.GET)
        form.full_clean()
        return form

    @cached_property
    def day(self) -> date:
        return self.form.cleaned_data.get("on") or day_of(clock.now(), self.record.zone)

    @cached_property
    def history(self) -> History:
        return History(self.record)

    @cached_property
    def rulebook(self) -> Rulebook:
        return self.history.on(self.day)

    @cached_property
    def groups(self) -> list[Group]:
        return groups_of(self.rulebook, defaults=self.form.cleaned_data["defaults"])

    def products(self) -> list[Group]:
        return [group for group in self.groups if is_product(group.key)]

    def general(self) -> list[Group]:
        return [group for group in self.groups if not is_product(group.key)]

    @cached_property
    def revisions(self) -> list[Listed]:
        history = self.history
        dated = zip(history.revisions, history.starts, strict=True)
        return [Listed(revision, begins, history.changes_of(revision)) for revision, begins in dated][::-1]

    def may_amend(self) -> bool:
        return self.actor.can(*AMEND) and self.actor.provider == self.record


@dataclass(frozen=True)
class Side:
    name: str
    detail: str
    rulebook: Rulebook


class Comparison(RecordPage):
    title = "Compare rulebooks"
    lead = "Two providers' rules, or one provider's on two dates. Rules that differ are marked."
    template_name = "rulebooks/comparison.html"

    @cached_property
    def providers(self) -> dict[str, Provider]:
        return {provider.code: provider for provider in Provider.objects.all()}

    @cached_property
    def form(self) -> ComparisonForm:
        return ComparisonForm(
            {name: self.request.GET.get(name, "") for name in self.request.GET}, [*self.providers.values()]
        )

    @cached_property
    def sides(self) -> list[Side]:
        given = self.form.cleaned_data if self.form.is_valid() else None
        return [self._side(given[side], given[f"{side}_on"]) for side in ("left", "right")] if given else []

    @cached_property
    def groups(self) -> list[Group]:
        rulebooks = [side.rulebook for side in self.sides]
        return groups_of(*rulebooks, only_differences=self.form.cleaned_data["differences"])

    def difference_count(self) -> int:
        return sum(row.differs for group in self.groups for row in group.rows)

    def _side(self, choice: str, day: date | None) -> Side:
        if choice.startswith(AS_SHIPPED):
            rulebook = shipped(choice.removeprefix(AS_SHIPPED))
            return Side(rulebook.title, "As shipped", rulebook)
        provider = self.providers[choice]
        day = day or day_of(clock.now(), provider.zone)
        rulebook = History(provider).on(day)
        return Side(provider.name, f"{rulebook.title}, as of {day}", rulebook)
