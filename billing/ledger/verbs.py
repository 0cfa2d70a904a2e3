from billing.ledger import services
from portal.replay.spec import PARTIES, Arguments, Stage, Verb
from portal.tables.cells import Quantity
from portal.tables.columns import Column
from portal.tenancy.companies import find
from portal.tenancy.models import Customer, Provider
from portal.units.money import LARGEST


def _pay(stage: Stage, given: Arguments) -> None:
    """Without an amount, the customer pays its whole balance."""
    provider, customer = find(Provider, given["provider"]), find(Customer, given["customer"])
    amount = services.balance(provider.pk, customer.pk) if given["amount"] is None else given["amount"]
    services.record_payment(stage.as_provider(provider), customer, amount)


VERBS = [Verb("pay", [*PARTIES, Column("amount", Quantity(-LARGEST), None)], _pay)]
