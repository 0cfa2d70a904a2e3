from django.db import models
from django.db.models import Q
from django.urls import reverse

from portal.documents.models import Document
from portal.tenancy.models import Customer, Provider
from portal.tenancy.walls import Walled
from portal.units import clock
from tariffs.agreements.rules import fingerprint


class Agreement(Walled):
    """A service agreement. One that was executed elsewhere and imported has no text."""

    class Service(models.TextChoices):
        FIRM = "FIRM", "Firm point-to-point"
        NON_FIRM = "NON-FIRM", "Non-firm point-to-point"
        NETWORK = "NETWORK", "Network"
        RESALE = "RESALE", "Resale"

    class Status(models.TextChoices):
        UNSIGNED = "UNSIGNED", "Awaiting signature"
        SIGNED = "SIGNED", "Awaiting countersignature"
        EXECUTED = "EXECUTED", "Executed"
        REJECTED = "REJECTED", "Rejected"
        WITHDRAWN = "WITHDRAWN", "Withdrawn"

    TONES = {Status.UNSIGNED: "warn", Status.SIGNED: "info", Status.EXECUTED: "good", Status.REJECTED: "bad"}
    PENDING = (Status.UNSIGNED, Status.SIGNED)

    provider = models.ForeignKey(Provider, models.PROTECT, related_name="+")
    customer = models.ForeignKey(Customer, models.PROTECT, related_name="+")
    service = models.CharField(max_length=12, choices=Service)
    status = models.CharField(max_length=12, choices=Status, default=Status.UNSIGNED)
    number = models.CharField(max_length=30, blank=True)
    text = models.TextField(blank=True)
    effective = models.DateField(null=True)
    reason = models.TextField(blank=True)
    applied_at = models.DateTimeField(default=clock.now)
    document = models.OneToOneField(Document, models.PROTECT, null=True, related_name="agreement")

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(
                fields=["provider", "customer", "service"],
                condition=Q(status__in=["UNSIGNED", "SIGNED", "EXECUTED"]),
                name="one_live_agreement",
            )
        ]

    def __str__(self) -> str:
        return f"{self.title}, {self.provider.code} and {self.customer.code}"

    def get_absolute_url(self) -> str:
        return reverse("agreement", args=[self.pk])

    @property
    def title(self) -> str:
        return f"{self.get_service_display()} service agreement"

    @property
    def paragraphs(self) -> list[str]:
        return self.text.split("\n\n")

    @property
    def text_sha256(self) -> str:
        return fingerprint(self.text) if self.text else ""


class Signature(models.Model):
    """Reached only through its agreement."""

    agreement = models.ForeignKey(Agreement, models.PROTECT, related_name="signatures")
    company = models.CharField(max_length=200)
    name = models.CharField(max_length=120)
    title = models.CharField(max_length=120)
    email = models.EmailField(blank=True)
    signed_at = models.DateTimeField(default=clock.now)
    text_sha256 = models.CharField(max_length=64)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.name}, {self.title}"
