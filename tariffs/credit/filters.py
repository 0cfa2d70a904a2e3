import django_filters
from django.db.models import QuerySet

from portal.ui.lists import PartyFilters, choice_filter, day_filter
from tariffs.credit.models import Account, Call, Collateral, Review

CONCERNS = [("short", "Over the limit"), ("called", "Collateral called"), ("suspended", "Suspended")]


class AccountFilters(PartyFilters):
    concern = django_filters.ChoiceFilter(choices=CONCERNS, label="Concern", empty_label="All", method="with_concern")
    review_due_by = day_filter("review_due_on", "lte", "Review due by")

    def with_concern(self, accounts: QuerySet[Account], _name: str, concern: str) -> QuerySet[Account]:
        if concern == "suspended":
            return accounts.exclude(suspension="")
        return accounts.filter(**({"is_called": True} if concern == "called" else {"total_available__lt": 0}))


class ReviewFilters(PartyFilters):
    status = choice_filter("status", "Status", Review.Status.choices)


class CollateralFilters(PartyFilters):
    kind = choice_filter("kind", "Kind", Collateral.Kind.choices)
    status = choice_filter("status", "Status", Collateral.Status.choices)
    expires_by = day_filter("expires_on", "lte", "Expires by")


class CallFilters(PartyFilters):
    status = choice_filter("status", "Status", Call.Status.choices)
