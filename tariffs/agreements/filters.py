import django_filters
from django.db.models import QuerySet

from portal.ui.lists import PartyFilters, choice_filter, code_filter
from tariffs.agreements.models import Agreement, Application


def _by_conformity(agreements: QuerySet[Agreement], name: str, choice: str) -> QuerySet[Agreement]:
    return agreements.exclude(non_conforming="") if choice == "yes" else agreements.filter(non_conforming="")


class AgreementFilters(PartyFilters):
    service = choice_filter("service", "Service", Agreement.Service.choices)
    status = choice_filter("status", "Status", Agreement.Status.choices)
    number = code_filter("number", "Number")
    request = code_filter("particulars__request", "Request")
    non_conforming = django_filters.ChoiceFilter(
        label="Non-conforming", choices=[("yes", "Yes"), ("no", "No")], empty_label="All", method=_by_conformity
    )


class ApplicationFilters(PartyFilters):
    status = choice_filter("status", "Status", Application.Status.choices)
