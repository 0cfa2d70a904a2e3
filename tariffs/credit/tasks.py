from django.db import transaction
from django.db.models import Q

from portal.celery import app
from portal.tenancy.walls import across_walls
from portal.units import clock
from tariffs.credit.models import Account, Call, Collateral
from tariffs.credit.services import accounts, calls, collateral
from tariffs.credit.services.common import lock


@app.task
@across_walls()
def watch_credit() -> None:
    """Expiry warnings and expiries, cure dates, and reminders of yearly reviews."""
    due = Q(check_at__lte=clock.now())
    expiring = Q(pk__in=Collateral.objects.filter(due).values("account"))
    called = Q(pk__in=Call.objects.filter(due).values("account"))
    for account in Account.objects.filter(due | expiring | called):
        _watch(account)


@transaction.atomic
def _watch(account: Account) -> None:
    account = lock(account)
    collateral.watch_expiry(account)
    calls.settle(account)
    if account.check_at and account.check_at <= clock.now():
        accounts.remind_of_review(account)
