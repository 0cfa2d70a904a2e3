import django_filters

from billing.invoices.models import Invoice
from portal.ui.lists import Filters, PartyFilters, choice_filter, month_filter


class RunFilters(Filters):
    month = month_filter("month")


class InvoiceFilters(PartyFilters):
    number = django_filters.CharFilter("number", "icontains", label="Number")
    month = month_filter("month")
    status = choice_filter("status", "Status", Invoice.Status.choices)
