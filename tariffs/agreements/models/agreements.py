from zoneinfo import ZoneInfo

from django.db import models
from django.db.models import Q
from django.urls import reverse

from portal.documents.models import Attachment, Document
from portal.tenancy.models import Customer, Provider
from portal.tenancy.walls import Walled
from portal.units import clock
from tariffs.agreements import fields, kinds, rules
from tariffs.agreements.models.applications import Application

_UMBRELLA = Q(service__in=[service.value for service in kinds.UMBRELLAS])


class Agreement(Walled):
    """One text between a provider and a customer. An amendment is another, which `amends` this one.

    One that was imported, or made wholly on paper, has no text.
    """

    Service = kinds.Service

    class Status(models.TextChoices):
        UNSIGNED = "UNSIGNED", "Awaiting signature"
        SIGNED = "SIGNED", "Awaiting countersignature"
        EXECUTED = "EXECUTED", "Executed"
        UNEXECUTED = "UNEXECUTED", "Filed unexecuted"
        SUPERSEDED = "SUPERSEDED", "Superseded"
        TERMINATED = "TERMINATED", "Terminated"
        REJECTED = "REJECTED", "Rejected"
        WITHDRAWN = "WITHDRAWN", "Withdrawn"

    TONES = {
        Status.UNSIGNED: "warn",
        Status.SIGNED: "info",
        Status.EXECUTED: "good",
        Status.UNEXECUTED: "good",
        Status.REJECTED: "bad",
    }
    PENDING = (Status.UNSIGNED, Status.SIGNED)
    BINDING = (Status.EXECUTED, Status.UNEXECUTED)
    CONCLUDED = (*BINDING, Status.SUPERSEDED, Status.TERMINATED)

    provider = models.ForeignKey(Provider, models.PROTECT, related_name="+")
    customer = models.ForeignKey(Customer, models.PROTECT, related_name="+")
    application = models.ForeignKey(Application, models.PROTECT, null=True, related_name="agreements")
    service = models.CharField(max_length=12, choices=kinds.Service)
    particulars = models.JSONField(default=dict)
    status = models.CharField(max_length=12, choices=Status, default=Status.UNSIGNED)
    number = models.CharField(max_length=30, blank=True)
    amends = models.ForeignKey("self", models.PROTECT, null=True, related_name="amendments")
    amendment = models.PositiveIntegerField(default=0, help_text="0 for the original. Amendments keep its number.")
    wording = models.TextField(blank=True, help_text="The text before its fields were filled in.")
    text = models.TextField(blank=True)
    applied_at = models.DateTimeField(default=clock.now, help_text="When it was drawn up or recorded.")
    executed_on = models.DateField(null=True)
    effective = models.DateField(null=True)
    last_day = models.DateField(null=True, help_text="The last day in force, once it is terminated or amended.")
    ends_as = models.CharField(max_length=12, choices=Status, blank=True)
    reason = models.TextField(blank=True, help_text="Why it was rejected, filed unexecuted or terminated.")
    non_conforming = models.TextField(blank=True, help_text="How it departs from the tariff's form, if it does.")
    letterhead = models.JSONField(default=dict)
    document = models.OneToOneField(Document, models.PROTECT, null=True, related_name="agreement")
    scan = models.OneToOneField(Attachment, models.PROTECT, null=True, related_name="+")
    paper_signers = models.CharField(max_length=300, blank=True)

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(
                fields=["provider", "customer", "service"],
                condition=_UMBRELLA & Q(status__in=["UNSIGNED", "SIGNED"]),
                name="one_pending_umbrella",
            ),
            models.UniqueConstraint(
                fields=["provider", "customer", "service"],
                condition=_UMBRELLA & Q(status__in=["EXECUTED", "UNEXECUTED"], last_day=None),
                name="one_standing_umbrella",
            ),
            models.UniqueConstraint(
                fields=["amends"], condition=~Q(status__in=["REJECTED", "WITHDRAWN"]), name="one_next_amendment"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.title}, {self.provider.code} and {self.customer.code}"

    def get_absolute_url(self) -> str:
        return reverse("agreement", args=[self.pk])

    @property
    def title(self) -> str:
        return kinds.title_of(self.service) + (f", amendment {self.amendment}" if self.amendment else "")

    @property
    def paragraphs(self) -> list[str]:
        return rules.paragraphs(self.text)

    @property
    def text_sha256(self) -> str:
        return rules.fingerprint(self.text) if self.text else ""

    @property
    def is_standing(self) -> bool:
        """Binding, with no end in sight."""
        return self.status in self.BINDING and self.last_day is None

    @property
    def is_imported(self) -> bool:
        return not self.text and not self.scan_id

    @property
    def labelled_particulars(self) -> list[tuple[str, str]]:
        labels = fields.known(self.service)
        return [(labels[name], value) for name, value in fields.shown(self.service, self.particulars).items()]

    @property
    def signing_zone(self) -> ZoneInfo:
        return ZoneInfo(self.letterhead["time_zone"])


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
