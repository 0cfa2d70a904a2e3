from portal.replay.spec import PARTIES, Arguments, Stage, Verb
from portal.tenancy.companies import find
from portal.tenancy.models import Customer, Provider
from portal.units.money import ZERO
from tariffs.credit.models import Account


def _show_credit(stage: Stage, given: Arguments) -> Arguments:
    provider, customer = find(Provider, given["provider"]), find(Customer, given["customer"])
    account = Account.objects.filter(provider=provider, customer=customer).first()
    return {"exposure": account.exposure if account else ZERO, "available": account.available if account else ZERO}


VERBS = [Verb("show_credit", PARTIES, _show_credit)]
