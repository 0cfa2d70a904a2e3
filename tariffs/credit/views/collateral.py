import django_tables2 as tables

from portal.ui import columns
from portal.ui.forms import ReasonForm
from tariffs.credit.filters import CollateralFilters
from tariffs.credit.forms import CollateralForm, FileForm, RenewalForm
from tariffs.credit.models import Account, Collateral
from tariffs.credit.permits import EITHER_SIDE
from tariffs.credit.services import collateral
from tariffs.credit.views.common import CreditAction, CreditList, CreditRecord


class CollateralTable(tables.Table):
    kind = columns.Choice(linkify=True)
    provider = columns.Company("provider")
    customer = columns.Company("customer")
    issuer = tables.Column()
    reference = tables.Column()
    amount = columns.Money()
    expires_on = columns.Day("Last day")
    status = columns.Status()


class Instruments(CreditList):
    title = "Collateral"
    lead = "Cash, letters of credit and parent guaranties add to a customer's credit while they are held."
    empty = "There is no collateral yet. Add some from a credit account."
    model = Collateral
    table_class = CollateralTable
    filters = CollateralFilters


class CollateralPage(CreditRecord):
    template_name = "credit/collateral.html"
    model = Collateral


class Add(CreditAction):
    title = "Collateral from {record.customer} to {record.provider}"
    lead = "It counts once the provider's credit officer has recorded or accepted it."
    permits = EITHER_SIDE
    model = Account
    form_class = CollateralForm
    service = collateral.add
    button = "Add collateral"


class Attach(CreditAction):
    title = "Attach a file to the collateral"
    permits = EITHER_SIDE
    model = Collateral
    form_class = FileForm
    service = collateral.attach
    button = "Attach"


class Accept(CreditAction):
    title = "Accept: {record}"
    lead = "Accept it once the cash has arrived or you hold the instrument. It counts from then."
    model = Collateral
    service = collateral.accept
    button = "Accept"


class Refuse(CreditAction):
    title = "Refuse: {record}"
    model = Collateral
    form_class = ReasonForm
    service = collateral.refuse
    button = "Refuse"
    dangerous = True


class Renew(CreditAction):
    title = "Renew: {record}"
    model = Collateral
    form_class = RenewalForm
    service = collateral.renew
    button = "Renew"


class Release(CreditAction):
    title = "Release: {record}"
    lead = "It stops counting. Return the cash or the instrument to the customer."
    model = Collateral
    form_class = ReasonForm
    service = collateral.release
    button = "Release"
    dangerous = True
