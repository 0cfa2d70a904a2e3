from typing import Any

import django_tables2 as tables
from django import forms

from billing.ledger import services
from billing.ledger.filters import EntryFilters
from billing.ledger.models import Entry
from billing.ledger.permits import BILL
from portal.tenancy.models import Customer
from portal.tenancy.roles import COMPANIES, Party
from portal.ui import columns
from portal.ui.forms import day_field, money_field
from portal.ui.lists import ListPage
from portal.ui.menus import Link
from portal.ui.pages import ActionPage
from tariffs.credit.models import Account


class EntryTable(tables.Table):
    day = columns.Day("Date")
    provider = columns.Company("provider")
    customer = columns.Company("customer")
    kind = columns.Choice()
    reference = tables.Column()
    amount = columns.Money()


class Statement(ListPage):
    title = "Statement"
    lead = "Final invoices add to the balance, and payments reduce it. What is unpaid counts against credit."
    empty = "Nothing has been invoiced or paid yet."
    parties = COMPANIES
    model = Entry
    related = ("provider", "customer")
    table_class = EntryTable
    filters = EntryFilters
    links = (Link("Record a payment", "payment-new", permits=(BILL,)),)


class PaymentForm(forms.Form):
    customer = forms.ModelChoiceField(Customer.objects.none(), to_field_name="code", empty_label="Choose a customer")
    amount = money_field("Amount")
    day = day_field("Received on", required=False, help_text="Today, if empty.")
    reference = forms.CharField(max_length=80, required=False, help_text="The wire or cheque number.")


class NewPayment(ActionPage):
    title = "Record a payment"
    lead = "An entry in the ledger cannot be changed afterwards."
    parties = (Party.PROVIDER,)
    permits = (BILL,)
    form_class = PaymentForm
    button = "Record payment"
    done = "The payment is recorded."

    def get_form(self, form_class: Any = None) -> Any:
        form = super().get_form()
        form.fields["customer"].queryset = Customer.objects.filter(pk__in=Account.objects.values("customer"))
        return form

    def perform(self, values: dict[str, Any]) -> str:
        services.record_payment(self.actor, **values)
        return "statement"
