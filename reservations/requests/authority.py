"""Who speaks for the seller in annulments and reviews: its staff and, under some tariffs, the coordinator."""

from portal.errors import Forbidden
from portal.tenancy.actors import Actor
from portal.tenancy.roles import Party
from reservations.grid.permits import COORDINATE, OPERATE
from reservations.requests.models import Request
from tariffs.rulebooks.history import History
from tariffs.rulebooks.rules import Rulebook


def rules_for(request: Request) -> Rulebook:
    return History(request.provider).at(request.queued_at)


def acts_for_seller(actor: Actor, rules: Rulebook) -> bool:
    return actor.can(OPERATE) or (actor.can(COORDINATE) and rules["requests.coordinator-acts"])


def require_seller(actor: Actor, request: Request, rules: Rulebook) -> None:
    actor.require(OPERATE, COORDINATE, on=request)
    if actor.party == Party.REGION and not rules["requests.coordinator-acts"]:
        section = rules.section("requests.coordinator-acts")
        raise Forbidden(f"Under this tariff only the provider changes a request's status ({section}).")
