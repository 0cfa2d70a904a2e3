from decimal import Decimal

from django.db import transaction
from django.db.models import DecimalField, F, OuterRef, QuerySet, Subquery, Sum
from django.db.models.functions import Coalesce

from portal.audit import trail
from portal.tenancy.actors import Actor
from portal.units.money import ZERO, dollars
from tariffs.credit.models import Account, Exposure
from tariffs.credit.permits import SET_CREDIT


def locked_account(provider_id: int, customer_id: int) -> Account:
    """The account, opened if need be. Whoever changes its exposure holds this lock, so headroom is used once."""
    accounts = Account.objects.select_for_update(no_key=True).order_by()
    return accounts.get_or_create(provider_id=provider_id, customer_id=customer_id)[0]


@transaction.atomic
def set_limit(actor: Actor, account: Account, unsecured_limit: Decimal, collateral: Decimal | None = None) -> Account:
    actor.require(SET_CREDIT, on=account)
    account = locked_account(account.provider_id, account.customer_id)
    before = {"unsecured_limit": account.unsecured_limit, "collateral": account.collateral}
    account.unsecured_limit = unsecured_limit
    account.collateral = account.collateral if collateral is None else collateral
    account.save()
    summary = f"Unsecured limit set to {dollars(unsecured_limit)}, with {dollars(account.collateral)} of collateral."
    trail.record(actor, account, "credit.limit_set", summary, before=before)
    return account


def post_exposure(account: Account, source: str, amount: Decimal, description: str, url: str) -> None:
    """Replace what `source` last posted to the locked account."""
    if amount <= 0:
        account.items.filter(source=source).delete()
        return
    item = Exposure(account=account, source=source, amount=amount, description=description, url=url)
    Exposure.objects.bulk_create(
        [item], update_conflicts=True, unique_fields=["account", "source"], update_fields=["amount", "description"]
    )


def with_totals(accounts: QuerySet[Account]) -> QuerySet[Account]:
    """Adds `total_exposure` and `total_available`, for lists."""
    sums = Exposure.objects.filter(account=OuterRef("pk")).order_by().values("account").annotate(total=Sum("amount"))
    exposure = Coalesce(Subquery(sums.values("total")), ZERO, output_field=DecimalField())
    available = Coalesce("unsecured_limit", ZERO) + F("collateral") - F("total_exposure")
    return accounts.annotate(total_exposure=exposure).annotate(total_available=available)
