from typing import Any

import django_tables2 as tables

from portal.ui import columns
from portal.ui.forms import ReasonForm
from tariffs.credit.filters import CallFilters
from tariffs.credit.forms import CallForm
from tariffs.credit.models import Account, Call
from tariffs.credit.services import calls
from tariffs.credit.views.common import CreditAction, CreditList, CreditRecord


class CallTable(tables.Table):
    issued_at = columns.When("Issued", linkify=True)
    provider = columns.Company("provider")
    customer = columns.Company("customer")
    amount = columns.Money()
    cure_by = columns.Day("Cure date")
    status = columns.Status()


class Calls(CreditList):
    title = "Collateral calls"
    lead = "A call asks a customer for more collateral by a cure date."
    empty = "No collateral has been called."
    model = Call
    table_class = CallTable
    filters = CallFilters


class CallPage(CreditRecord):
    template_name = "credit/call.html"
    model = Call


class Issue(CreditAction):
    title = "Call collateral from {record.customer}"
    lead = "The call is met when the customer has added this much collateral, or paid its exposure down by as much."
    model = Account
    form_class = CallForm
    service = calls.issue
    button = "Issue call"

    def get_initial(self) -> dict[str, Any]:
        short = -self.record.available
        return {"amount": short if short > 0 else None, "cure_by": calls.earliest_cure_date(self.record)}


class Withdraw(CreditAction):
    title = "Withdraw: {record}"
    model = Call
    form_class = ReasonForm
    service = calls.withdraw
    button = "Withdraw"
