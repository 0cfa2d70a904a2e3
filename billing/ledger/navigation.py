from collections.abc import Iterator

from django.db.models import Sum
from django.urls import reverse

from billing.ledger.models import Entry
from portal.tenancy.actors import Actor
from portal.tenancy.roles import COMPANIES
from portal.ui.menus import Link, Tile
from portal.units.money import ZERO, dollars


def _balance(actor: Actor) -> Iterator[Tile]:
    if actor.party in COMPANIES:
        total = Entry.objects.aggregate(total=Sum("amount"))["total"] or ZERO
        yield Tile("Invoiced and unpaid", dollars(total), reverse("statement"))


MENU = [Link("Statement", "statement", COMPANIES, group="Billing")]
TILES = [_balance]
