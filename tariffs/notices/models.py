from django.db import models
from django.urls import reverse

from portal.tenancy.models import Provider
from portal.tenancy.roles import Party
from portal.units import clock


class Notice(models.Model):
    """A public posting by a provider or, with none, by the regional desk. It is added to, and never changed."""

    class Kind(models.TextChoices):
        RULES = "RULES", "Rule change"
        RATES = "RATES", "Rate change"
        DISCOUNT = "DISCOUNT", "Discount"
        DISCRETION = "DISCRETION", "Use of discretion"
        REVIEW = "REVIEW", "Review"
        ERROR = "ERROR", "Error"
        EMERGENCY = "EMERGENCY", "Emergency"
        GENERAL = "GENERAL", "General"

    provider = models.ForeignKey(Provider, models.PROTECT, null=True, related_name="+")
    kind = models.CharField(max_length=12, choices=Kind)
    title = models.CharField(max_length=200)
    body = models.TextField(blank=True)
    posted_at = models.DateTimeField(default=clock.now)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("notice", args=[self.pk])

    @property
    def poster(self) -> str:
        return str(self.provider or Party.REGION.label)


class Update(models.Model):
    notice = models.ForeignKey(Notice, models.PROTECT, related_name="updates")
    text = models.TextField()
    posted_at = models.DateTimeField(default=clock.now)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.text
