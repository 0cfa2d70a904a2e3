from collections.abc import Iterator

from django.urls import reverse

from portal.tenancy.actors import Actor
from portal.tenancy.roles import COMPANIES
from portal.ui.menus import MOST_TODOS, Link, Todo
from tariffs.agreements.models import Agreement
from tariffs.agreements.permits import APPLY, COUNTERSIGN, SIGN


def _to_sign(actor: Actor) -> Iterator[Todo]:
    agreements = Agreement.objects.select_related("provider", "customer")
    if actor.can(*APPLY) and not agreements.filter(status__in=[*Agreement.PENDING, Agreement.Status.EXECUTED]).exists():
        yield Todo(
            "Apply to a provider", "You need a service agreement before you can reserve.", reverse("apply"), "Apply"
        )
    for agreement in agreements.filter(status=Agreement.Status.UNSIGNED)[:MOST_TODOS] if actor.can(SIGN) else ():
        yield Todo(
            agreement.title, f"With {agreement.provider}", reverse("agreement-sign", args=[agreement.pk]), "Sign"
        )
    for agreement in agreements.filter(status=Agreement.Status.SIGNED)[:MOST_TODOS] if actor.can(COUNTERSIGN) else ():
        yield Todo(agreement.title, f"Signed by {agreement.customer}", agreement.get_absolute_url(), "Review")


MENU = [Link("Agreements", "agreements", COMPANIES, group="Service")]
TODOS = [_to_sign]
