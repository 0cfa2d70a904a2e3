from decimal import Decimal

from django.db import models
from django.db.models import Q, Sum
from django.urls import reverse

from portal.tenancy.actors import Actor
from portal.tenancy.models import Customer, Provider
from portal.tenancy.walls import Walled, own_rows
from portal.units.money import ZERO


class Account(Walled):
    """A customer's credit with one provider. It has no limit until the provider has checked its credit."""

    provider = models.ForeignKey(Provider, models.PROTECT, related_name="+")
    customer = models.ForeignKey(Customer, models.PROTECT, related_name="+")
    unsecured_limit = models.DecimalField(max_digits=16, decimal_places=2, null=True)
    collateral = models.DecimalField(max_digits=16, decimal_places=2, default=ZERO)
    billed_through = models.DateTimeField(null=True)

    class Meta:
        ordering = ["provider__code", "customer__code"]
        constraints = [models.UniqueConstraint(fields=["provider", "customer"], name="one_credit_account")]

    def __str__(self) -> str:
        return f"Credit of {self.customer.code} with {self.provider.code}"

    def get_absolute_url(self) -> str:
        return reverse("credit-account", args=[self.pk])

    @property
    def bar(self) -> str:
        """Why the customer may take no new service whatever its cost, if it may not."""
        return "The provider has not yet set a credit limit for the customer." if self.unsecured_limit is None else ""

    @property
    def cover(self) -> Decimal:
        return (self.unsecured_limit or ZERO) + self.collateral

    @property
    def exposure(self) -> Decimal:
        total: Decimal | None = self.items.aggregate(total=Sum("amount"))["total"]
        return total or ZERO

    @property
    def available(self) -> Decimal:
        return self.cover - self.exposure


class Exposure(Walled):
    """An amount that a customer owes or is about to. Upper layers post these under a `source` of their own."""

    account = models.ForeignKey(Account, models.CASCADE, related_name="items", db_index=False)
    source = models.CharField(max_length=80)
    description = models.CharField(max_length=300)
    url = models.CharField(max_length=200)
    amount = models.DecimalField(max_digits=22, decimal_places=2)

    class Meta:
        ordering = ["-amount", "id"]
        constraints = [models.UniqueConstraint(fields=["account", "source"], name="one_exposure_per_source")]

    def __str__(self) -> str:
        return self.description

    @classmethod
    def visible_to(cls, actor: Actor) -> Q:
        return own_rows(actor, through="account__")
