from functools import cached_property
from typing import Any

import django_tables2 as tables
from django import forms
from django.core.paginator import Page, Paginator
from django.db.models import QuerySet

from billing.invoices.filters import InvoiceFilters, RunFilters
from billing.invoices.models import Invoice, Line, Run
from billing.invoices.services import runs
from billing.ledger.permits import BILL
from portal.documents.downloads import PdfPage
from portal.tables import dates
from portal.tenancy.roles import COMPANIES, Party
from portal.ui import columns
from portal.ui.forms import CellField
from portal.ui.lists import ListPage
from portal.ui.menus import Link
from portal.ui.pages import ActionPage, RecordPage
from portal.units import clock
from portal.units.times import Month, day_of

LINES_PER_PAGE = 200


class InvoiceTable(tables.Table):
    month = columns.Day(pattern="%B %Y", linkify=True)
    provider = columns.Company("provider")
    customer = columns.Company("customer")
    status = columns.Status()
    number = tables.Column()
    issued_on = columns.Day("Issued")
    due_on = columns.Day("Due")
    total = columns.Money()


class Invoices(ListPage):
    title = "Invoices"
    lead = "A pre-bill can be checked before it is final. A final invoice never changes: corrections go on the next."
    empty = "There are no invoices yet. A provider bills each month after it ends."
    parties = COMPANIES
    model = Invoice
    related = ("provider", "customer")
    table_class = InvoiceTable
    filters = InvoiceFilters


class InvoicePage(RecordPage):
    template_name = "invoices/invoice.html"
    parties = COMPANIES
    model = Invoice

    def lines(self) -> "Page[Line]":
        return Paginator(self.record.lines.select_related("corrects"), LINES_PER_PAGE).get_page(
            self.request.GET.get("page")
        )


class InvoicePdf(PdfPage):
    parties = COMPANIES
    model = Invoice


class RunTable(tables.Table):
    month = columns.Day(pattern="%B %Y", linkify=True)
    started_at = columns.When("Started")
    pre_bills = columns.Figure("Pre-bills")
    held = columns.Figure()
    final = columns.Figure()
    total = columns.Money()


class Runs(ListPage):
    title = "Billing runs"
    lead = "Each month is drafted as pre-bills, checked, and then issued."
    empty = "No month has been billed yet. Choose “Bill a month” once one has ended."
    parties = (Party.PROVIDER,)
    model = Run
    related = ("provider",)
    table_class = RunTable
    filters = RunFilters
    links = (Link("Bill a month", "billing-run-new", permits=(BILL,)),)

    def rows(self) -> QuerySet[Run]:
        return super().rows().annotate(**Run.tallies()).order_by("-month")


class RunPage(RecordPage):
    template_name = "invoices/run.html"
    parties = (Party.PROVIDER,)
    model = Run

    @cached_property
    def tally(self) -> dict[str, Any]:
        return Run.objects.filter(pk=self.record.pk).aggregate(**Run.tallies())

    def invoices(self) -> QuerySet[Invoice]:
        invoices: QuerySet[Invoice] = self.record.invoices.select_related("customer")
        return invoices

    def may_bill(self) -> bool:
        return self.actor.can(BILL)


class MonthForm(forms.Form):
    month = CellField(dates.month, widget=forms.TextInput({"type": "month", "placeholder": "YYYY-MM"}))


class NewRun(ActionPage):
    title = "Bill a month"
    lead = "This drafts pre-bills, which customers can see. Nothing is final until you issue them."
    parties = (Party.PROVIDER,)
    permits = (BILL,)
    form_class = MonthForm
    button = "Draft pre-bills"

    def get_initial(self) -> dict[str, Any]:
        assert self.actor.provider
        return {
            "month": self.request.GET.get("month") or Month.of(day_of(clock.now(), self.actor.provider.zone)).plus(-1)
        }

    def perform(self, values: dict[str, Any]) -> Run:
        return runs.draft(self.actor, values["month"])


class IssueRun(ActionPage):
    title = "Issue the invoices for {record.month:%B %Y}"
    lead = "Every pre-bill gets its number and becomes final. After that it can only be corrected on a later invoice."
    parties = (Party.PROVIDER,)
    permits = (BILL,)
    model = Run
    button = "Issue invoices"

    def perform(self, values: dict[str, Any]) -> Run:
        return runs.issue(self.actor, self.record)
