from collections.abc import Iterator

from django.db.models import F
from django.urls import reverse

from portal.tenancy.actors import Actor
from portal.tenancy.roles import COMPANIES
from portal.ui.menus import MOST_TODOS, Link, Tile, Todo
from portal.units import clock
from portal.units.money import dollars
from portal.units.times import DAY, midnight
from tariffs.credit.models import Account, Call, Collateral, Review
from tariffs.credit.permits import EITHER_SIDE, SET_CREDIT
from tariffs.credit.services import with_totals
from tariffs.credit.services.accounts import REVIEW_NOTICE

PARTIES = ("provider", "customer")


def _other_side(actor: Actor, record: Account | Collateral | Call) -> str:
    return str(record.provider if actor.customer else record.customer)


def _to_decide(actor: Actor) -> Iterator[Todo]:
    if not actor.can(SET_CREDIT):
        return
    for review in Review.objects.filter(status=Review.Status.SUBMITTED).select_related(*PARTIES)[:MOST_TODOS]:
        detail = f"The policy recommends {dollars(review.recommended_limit)}."
        yield Todo(f"Credit review of {review.customer}", detail, review.get_absolute_url(), "Decide")
    for item in Collateral.objects.filter(status=Collateral.Status.OFFERED).select_related(*PARTIES)[:MOST_TODOS]:
        yield Todo(f"{item.customer} offers collateral", f"{item}.", item.get_absolute_url(), "Examine")


def _uncovered(actor: Actor) -> Iterator[Todo]:
    if not actor.can(SET_CREDIT):
        return
    accounts = Account.objects.select_related("customer")
    in_use = with_totals(accounts.filter(is_called=False, suspension="").exclude(unsecured_limit=None))
    for account in in_use.filter(**{"total_available__lt": 0})[:MOST_TODOS]:
        title = f"{account.customer} is {dollars(-vars(account)['total_available'])} over its credit"
        url = reverse("collateral-call-new", args=[account.pk])
        yield Todo(title, "Its exposure is more than its limit and collateral.", url, "Call collateral")


def _reviews_due(actor: Actor) -> Iterator[Todo]:
    if not actor.can(*EITHER_SIDE):
        return
    due = Account.objects.filter(review_due_on__lte=(clock.now() + REVIEW_NOTICE).date()).order_by("review_due_on")
    for account in due.exclude(reviews__status=Review.Status.SUBMITTED).select_related(*PARTIES)[:MOST_TODOS]:
        assert account.review_due_on
        title, zone = f"Yearly credit review: {_other_side(actor, account)}", account.provider.zone
        url, deadline = reverse("credit-review-new", args=[account.pk]), midnight(account.review_due_on + DAY, zone)
        yield Todo(title, "It needs the latest ratings and financial statements.", url, "Start", deadline, zone)


def _collateral_due(actor: Actor) -> Iterator[Todo]:
    if not actor.can(*EITHER_SIDE):
        return
    for call in Call.objects.filter(status=Call.Status.OPEN).select_related(*PARTIES)[:MOST_TODOS]:
        title = f"Collateral call for {dollars(call.amount)}: {_other_side(actor, call)}"
        yield Todo(title, call.reason, call.get_absolute_url(), "Open", call.deadline, call.provider.zone)
    # Once the warning has gone out, the next check is the expiry itself.
    for item in Collateral.objects.filter(check_at=F("expires_at")).select_related(*PARTIES)[:MOST_TODOS]:
        title, detail = f"{item} expires: {_other_side(actor, item)}", "Unless renewed, it then stops counting."
        yield Todo(title, detail, item.get_absolute_url(), "Open", item.expires_at, item.provider.zone)


def _available(actor: Actor) -> Iterator[Tile]:
    if actor.customer:
        for account in with_totals(Account.objects.exclude(unsecured_limit=None).select_related("provider")):
            available = "Suspended" if account.suspension else dollars(vars(account)["total_available"])
            yield Tile(f"Credit available at {account.provider.code}", available, account.get_absolute_url())


MENU = [Link("Credit", "credit", COMPANIES, group="Billing")]
TODOS = [_to_decide, _uncovered, _reviews_due, _collateral_due]
TILES = [_available]
