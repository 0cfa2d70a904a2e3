from collections.abc import Iterator

from django.urls import reverse

from portal.tenancy.actors import Actor
from portal.tenancy.roles import COMPANIES
from portal.ui.menus import MOST_TODOS, Link, Tile, Todo
from portal.units.money import dollars
from tariffs.credit.models import Account
from tariffs.credit.permits import SET_CREDIT
from tariffs.credit.services import with_totals


def _without_limit(actor: Actor) -> Iterator[Todo]:
    if actor.can(SET_CREDIT):
        for account in Account.objects.filter(unsecured_limit=None).select_related("customer")[:MOST_TODOS]:
            url = reverse("credit-limit", args=[account.pk])
            yield Todo(
                f"{account.customer} has no credit limit",
                "Its requests are declined until it has one.",
                url,
                "Set limit",
            )


def _available(actor: Actor) -> Iterator[Tile]:
    if actor.customer:
        for account in with_totals(Account.objects.exclude(unsecured_limit=None).select_related("provider")):
            available = dollars(vars(account)["total_available"])
            yield Tile(f"Credit available at {account.provider.code}", available, account.get_absolute_url())


MENU = [Link("Credit", "credit", COMPANIES, group="Billing")]
TODOS = [_without_limit]
TILES = [_available]
