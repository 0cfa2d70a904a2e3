from functools import cached_property
from typing import Any

import django_tables2 as tables
from django import forms
from django.core.paginator import Page, Paginator
from django.db.models import QuerySet

from portal.tenancy.roles import COMPANIES
from portal.ui import columns
from portal.ui.forms import money_field
from portal.ui.lists import ROWS_PER_PAGE, ListPage, PartyFilters
from portal.ui.pages import ActionPage, RecordPage
from tariffs.credit import services
from tariffs.credit.models import Account, Exposure
from tariffs.credit.permits import SET_CREDIT

FORMULA = (
    "Available credit is the unsecured limit plus collateral, less exposure: unpaid invoices and unbilled service."
)


class AccountTable(tables.Table):
    provider = columns.Company("provider", linkify=True)
    customer = columns.Company("customer", linkify=True)
    unsecured_limit = columns.Money(default="Not set")
    collateral = columns.Money()
    total_exposure = columns.Money("Exposure")
    total_available = columns.Money("Available")


class Accounts(ListPage):
    title = "Credit"
    lead = FORMULA
    empty = "A credit account opens when a customer applies to a provider."
    parties = COMPANIES
    model = Account
    related = ("provider", "customer")
    table_class = AccountTable
    filters = PartyFilters

    def rows(self) -> QuerySet[Account]:
        return services.with_totals(super().rows())


class AccountPage(RecordPage):
    lead = FORMULA
    template_name = "credit/account.html"
    parties = COMPANIES
    model = Account

    @cached_property
    def items(self) -> "Page[Exposure]":
        return Paginator(self.record.items.all(), ROWS_PER_PAGE).get_page(self.request.GET.get("page"))

    def may_set(self) -> bool:
        return self.actor.can(SET_CREDIT)


class LimitForm(forms.Form):
    unsecured_limit = money_field("Unsecured limit")
    collateral = money_field("Collateral held", help_text="Deposits, letters of credit and guaranties.")


class SetLimit(ActionPage):
    title = "Set the credit of {record.customer}"
    parties = COMPANIES
    permits = (SET_CREDIT,)
    model = Account
    form_class = LimitForm
    done = "The credit limit is set."

    def get_initial(self) -> dict[str, Any]:
        return {"unsecured_limit": self.record.unsecured_limit, "collateral": self.record.collateral}

    def perform(self, values: dict[str, Any]) -> Account:
        return services.set_limit(self.actor, self.record, **values)
