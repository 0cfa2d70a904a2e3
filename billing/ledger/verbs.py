from billing.ledger import services
from portal.replay.spec import PARTIES, Arguments, Stage, Verb
from portal.tables.cells import Quantity
from portal.tables.columns import Column
from portal.tenancy.companies import find
from portal.tenancy.models import Customer
from portal.units.money import LARGEST


def _pay(stage: Stage, given: Arguments) -> None:
    services.record_payment(stage.as_provider(given["provider"]), find(Customer, given["customer"]), given["amount"])


VERBS = [Verb("pay", [*PARTIES, Column("amount", Quantity(-LARGEST))], _pay)]
