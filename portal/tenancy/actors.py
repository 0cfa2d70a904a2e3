"""Who is acting. Every service takes an actor and checks it, whichever door the call came through."""

from dataclasses import dataclass

from portal.errors import Forbidden
from portal.tenancy.models import Customer, Membership, Provider, User
from portal.tenancy.roles import Party, Permit


@dataclass(frozen=True)
class Actor:
    name: str
    party: Party
    roles: frozenset[str] = frozenset()
    user: User | None = None
    provider: Provider | None = None
    customer: Customer | None = None

    @classmethod
    def of(cls, membership: Membership) -> "Actor":
        user = membership.user
        return cls(
            str(user), membership.party, frozenset(membership.roles), user, membership.provider, membership.customer
        )

    @classmethod
    def visitor(cls, user: User | None = None) -> "Actor":
        """Someone who belongs to no party, or has not signed in."""
        return cls(str(user or "Visitor"), Party.VISITOR, user=user)

    @classmethod
    def system(cls, name: str) -> "Actor":
        return cls(name, Party.SYSTEM)

    @property
    def party_name(self) -> str:
        return str(self.provider or self.customer or self.party.label)

    def can(self, *permits: Permit) -> bool:
        held = (self.party == permit.party and permit.role in self.roles for permit in permits)
        return self.party == Party.SYSTEM or any(held)

    def owns(self, record: object) -> bool:
        """Whether the record is on this actor's side of both walls."""
        if self.provider:
            return record == self.provider or getattr(record, "provider_id", None) == self.provider.pk
        if self.customer:
            return record == self.customer or getattr(record, "customer_id", None) == self.customer.pk
        return self.party != Party.VISITOR

    def require(self, *permits: Permit, on: object = None) -> None:
        if not self.can(*permits):
            raise Forbidden(f"This needs {' or '.join(map(str, permits))}.")
        if on is not None and not self.owns(on):
            raise Forbidden(f"You act for {self.party_name}, and this belongs to another company.")


SYSTEM = Actor.system("Wheelage")


def actor_for(user: User, membership_id: object = None) -> Actor:
    """The user in the chosen membership, or else in their first."""
    memberships = list(user.memberships.select_related("provider", "customer"))
    chosen = [membership for membership in memberships if str(membership.pk) == str(membership_id)] or memberships
    return Actor.of(chosen[0]) if chosen else Actor.visitor(user)
