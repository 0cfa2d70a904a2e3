from django.db import models

from portal.tenancy.models import Customer, Provider
from portal.tenancy.walls import Walled
from portal.units import clock


class Entry(Walled):
    """An invoice or a payment. `amount` is what it adds to the customer's balance."""

    class Kind(models.TextChoices):
        INVOICE = "INVOICE"
        PAYMENT = "PAYMENT"

    provider = models.ForeignKey(Provider, models.PROTECT, related_name="+")
    customer = models.ForeignKey(Customer, models.PROTECT, related_name="+")
    kind = models.CharField(max_length=12, choices=Kind)
    day = models.DateField()
    reference = models.CharField(max_length=80, blank=True)
    amount = models.DecimalField(max_digits=22, decimal_places=2)
    recorded_at = models.DateTimeField(default=clock.now)

    class Meta:
        ordering = ["-day", "-id"]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} {self.reference}".strip()


class Posting(models.Model):
    """One side of an entry, debits positive. The database refuses an entry whose postings do not sum to zero."""

    class Account(models.TextChoices):
        RECEIVABLE = "RECEIVABLE"
        CASH = "CASH"
        REVENUE = "REVENUE"
        DUE_TO_OWNER = "DUE_TO_OWNER"

    entry = models.ForeignKey(Entry, models.PROTECT, related_name="postings")
    account = models.CharField(max_length=20, choices=Account)
    owner = models.CharField(max_length=40, blank=True)
    amount = models.DecimalField(max_digits=22, decimal_places=2)

    def __str__(self) -> str:
        return f"{self.account} {self.amount}"
