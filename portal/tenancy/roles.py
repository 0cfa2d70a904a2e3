"""The kinds of party in a region, and the roles that their people hold."""

from dataclasses import dataclass

from django.db.models import TextChoices


class Party(TextChoices):
    CUSTOMER = "CUSTOMER", "Customer"
    PROVIDER = "PROVIDER", "Provider"
    REGION = "REGION", "Regional desk"
    SYSTEM = "SYSTEM", "System"
    VISITOR = "VISITOR", "Visitor"


class Role(TextChoices):
    ADMIN = "admin", "Administrator"
    SIGNER = "signer", "Signer"
    TRADER = "trader", "Trader"
    BILLING = "billing", "Billing"
    OPERATIONS = "operations", "Operations"
    CREDIT = "credit", "Credit"
    REGULATORY = "regulatory", "Regulatory"
    AUDITOR = "auditor", "Auditor"
    COORDINATOR = "coordinator", "Coordinator"


ROLES_OF: dict[str, list[Role]] = {
    Party.CUSTOMER: [Role.ADMIN, Role.SIGNER, Role.TRADER, Role.BILLING],
    Party.PROVIDER: [Role.ADMIN, Role.OPERATIONS, Role.CREDIT, Role.BILLING, Role.REGULATORY, Role.AUDITOR],
    Party.REGION: [Role.ADMIN, Role.COORDINATOR],
}
# What an API token may do: all that its user can, only read, or also act in the roles named.
FULL, READ = "full", "read"
SCOPES = [(FULL, "Everything"), (READ, "Read"), *Role.choices]
MEMBERS = (Party.CUSTOMER, Party.PROVIDER, Party.REGION)
COMPANIES = (Party.CUSTOMER, Party.PROVIDER)
STAFF = (Party.PROVIDER, Party.REGION)


@dataclass(frozen=True)
class Permit:
    """Who may do something: a role at a kind of party."""

    party: Party
    role: Role

    def __str__(self) -> str:
        return f"a {self.party.label.lower()}'s {self.role.label.lower()} role"
