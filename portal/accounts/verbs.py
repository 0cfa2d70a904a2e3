from portal.accounts.services import team
from portal.accounts.services.registration import create_user
from portal.errors import Refusal
from portal.replay.spec import Arguments, Stage, Verb
from portal.tables.cells import Choice, Text, email
from portal.tables.columns import Column
from portal.tenancy.actors import Actor
from portal.tenancy.companies import company_code
from portal.tenancy.models import Membership, User
from portal.tenancy.roles import ROLES_OF, Role

SEAT = [
    Column("email", email),
    Column("provider", company_code, None),
    Column("customer", company_code, None),
    Column("role", Choice(Role.values), None),
]


def _seat(stage: Stage, given: Arguments) -> tuple[Actor, list[str]]:
    """A provider, a customer or, with neither, the regional desk; and the one role named, or else all."""
    if given["provider"] and given["customer"]:
        raise Refusal("Give a provider or a customer, not both.")
    if given["provider"]:
        party = stage.as_provider(given["provider"])
    else:
        party = stage.as_customer(given["customer"]) if given["customer"] else stage.as_region()
    roles = [role.value for role in ROLES_OF[party.party] if given["role"] in (None, role)]
    if not roles:
        raise Refusal(f"A {party.party.label.lower()} has no {given['role']} role.")
    return party, roles


def _person(given: Arguments) -> User:
    return User.objects.filter(email=given["email"]).first() or create_user(given["name"], given["email"], None)


def _user(stage: Stage, given: Arguments) -> None:
    party, roles = _seat(stage, given)
    Membership.objects.update_or_create(
        user=_person(given), provider=party.provider, customer=party.customer, defaults={"roles": roles}
    )


def _invite(stage: Stage, given: Arguments) -> None:
    party, roles = _seat(stage, given)
    team.invite(party, given["email"], roles)


def _join(stage: Stage, given: Arguments) -> None:
    """Invite someone, and have them accept."""
    party, roles = _seat(stage, given)
    team.accept(_person(given), team.invite(party, given["email"], roles)[1])


PERSON = [*SEAT, Column("name", Text(120))]
VERBS = [Verb("user", PERSON, _user), Verb("invite", SEAT, _invite), Verb("join", PERSON, _join)]
