from portal.tenancy.models import Provider
from portal.ui.checklist import Step
from portal.ui.menus import Link
from tariffs.rulebooks.history import History
from tariffs.rulebooks.models import Draft
from tariffs.rulebooks.permits import AMEND


def _rulebook(provider: Provider) -> Step:
    latest = History(provider).versions[-1]
    if not latest.caution:
        link = Link("Draft a change", "rule-change-new", permits=AMEND)
        return Step(10, "Rulebook", True, f"{latest.title}, with no values left to confirm.", link)
    if Draft.objects.filter(provider=provider, confirms_defaults=True, status__in=Draft.OPEN).exists():
        detail = "A change that confirms its values is drafted, and needs a second person's approval."
        return Step(10, "Rulebook", False, detail, Link("Open", "rule-changes"))
    detail = f"{latest.title}. Check its values against your own tariff, and confirm them in a rule change."
    return Step(10, "Rulebook", False, detail, Link("Confirm", "rule-change-new", permits=AMEND))


STEPS = [_rulebook]
