from portal.accounts.services.registration import create_user
from portal.errors import Refusal
from portal.replay.spec import Arguments, Stage, Verb
from portal.tables.cells import Choice, Text, email
from portal.tables.columns import Column
from portal.tenancy.companies import company_code
from portal.tenancy.models import Membership, User
from portal.tenancy.roles import ROLES_OF, Role


def _user(stage: Stage, given: Arguments) -> None:
    """Seat a person at a provider, a customer or, with neither, the regional desk."""
    if given["provider"] and given["customer"]:
        raise Refusal("Give a provider or a customer, not both.")
    seat = stage.as_region()
    if given["provider"] or given["customer"]:
        seat = stage.as_provider(given["provider"]) if given["provider"] else stage.as_customer(given["customer"])
    roles = [role for role in ROLES_OF[seat.party] if given["role"] in (None, role)]
    if not roles:
        raise Refusal(f"A {seat.party.label.lower()} has no {given['role']} role.")
    user = User.objects.filter(email=given["email"]).first() or create_user(given["name"], given["email"], None)
    Membership.objects.update_or_create(
        user=user, provider=seat.provider, customer=seat.customer, defaults={"roles": roles}
    )


VERBS = [
    Verb(
        "user",
        [
            Column("email", email),
            Column("name", Text(120)),
            Column("provider", company_code, None),
            Column("customer", company_code, None),
            Column("role", Choice(Role.values), None),
        ],
        _user,
    )
]
