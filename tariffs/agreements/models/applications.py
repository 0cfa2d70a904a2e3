from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.db.models import Q
from django.urls import reverse

from portal.tenancy.models import Customer, Provider
from portal.tenancy.walls import Walled
from portal.units import clock
from tariffs.agreements.kinds import UMBRELLA_CHOICES, Service


class Application(Walled):
    """A company's request to become a provider's customer, or to take further kinds of service from it."""

    class Status(models.TextChoices):
        SUBMITTED = "SUBMITTED", "Awaiting review"
        RETURNED = "RETURNED", "Sent back"
        APPROVED = "APPROVED", "Approved"
        REJECTED = "REJECTED", "Rejected"
        WITHDRAWN = "WITHDRAWN", "Withdrawn"

    class LegalForm(models.TextChoices):
        CORPORATION = "CORPORATION", "Corporation"
        LLC = "LLC", "Limited liability company"
        PARTNERSHIP = "PARTNERSHIP", "Partnership"
        COOPERATIVE = "COOPERATIVE", "Cooperative"
        PUBLIC = "PUBLIC", "Municipal, state or federal body"
        OTHER = "OTHER", "Other"

    class Eligibility(models.TextChoices):
        UTILITY = "UTILITY", "Electric utility"
        MARKETER = "MARKETER", "Power marketer"
        FEDERAL = "FEDERAL", "Federal power marketing agency"
        GENERATOR = "GENERATOR", "Generator that sells for resale"
        RETAIL = "RETAIL", "Retail customer with unbundled access"

    TONES = {Status.SUBMITTED: "info", Status.RETURNED: "warn", Status.APPROVED: "good", Status.REJECTED: "bad"}
    OPEN = (Status.SUBMITTED, Status.RETURNED)
    COMPANY = ("legal_form", "duns", "address", "city", "state", "zip")
    CONTACTS = ("contact_name", "contact_email", "contact_phone")
    FURTHER_CONTACTS = ("billing_name", "billing_email", "operations_name", "operations_phone")
    DETAILS = ("services", *COMPANY, *CONTACTS, *FURTHER_CONTACTS, "eligibility", "eligibility_note")

    provider = models.ForeignKey(Provider, models.PROTECT, related_name="+")
    customer = models.ForeignKey(Customer, models.PROTECT, related_name="+")
    status = models.CharField(max_length=12, choices=Status, default=Status.SUBMITTED)
    services = ArrayField(models.CharField(max_length=12, choices=UMBRELLA_CHOICES))
    legal_form = models.CharField(max_length=12, choices=LegalForm)
    duns = models.CharField("DUNS number", max_length=9)
    address = models.CharField("street address", max_length=200)
    city = models.CharField(max_length=100)
    state = models.CharField("state or province", max_length=40)
    zip = models.CharField("ZIP code", max_length=12)
    contact_name = models.CharField("contact for notices", max_length=120)
    contact_email = models.EmailField("contact's e-mail")
    contact_phone = models.CharField("contact's phone", max_length=40)
    billing_name = models.CharField("billing contact", max_length=120, blank=True)
    billing_email = models.EmailField("billing e-mail", blank=True)
    operations_name = models.CharField("scheduling desk", max_length=120, blank=True)
    operations_phone = models.CharField("24-hour phone", max_length=40, blank=True)
    eligibility = models.CharField("eligible as", max_length=12, choices=Eligibility)
    eligibility_note = models.TextField("grounds for eligibility", blank=True)
    reason = models.TextField(blank=True, help_text="What is missing, or why it was rejected.")
    submitted_at = models.DateTimeField(default=clock.now)
    decided_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(
                fields=["provider", "customer"],
                condition=Q(status__in=["SUBMITTED", "RETURNED"]),
                name="one_open_application",
            )
        ]

    def __str__(self) -> str:
        return f"Application of {self.customer} to {self.provider}"

    def get_absolute_url(self) -> str:
        return reverse("application", args=[self.pk])

    @property
    def service_names(self) -> str:
        return ", ".join(Service(service).label for service in self.services)

    @property
    def address_lines(self) -> list[str]:
        return [self.address, f"{self.city}, {self.state} {self.zip}"]
