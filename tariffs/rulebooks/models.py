from django.db import models

from portal.tenancy.models import Provider
from portal.units import clock


class Revision(models.Model):
    """A provider's changes to its shipped rulebook, as {rule: {"value": text, "section": text}}. Tariffs are public."""

    provider = models.ForeignKey(Provider, models.PROTECT, related_name="+")
    effective = models.DateField()
    changes = models.JSONField()
    recorded_at = models.DateTimeField(default=clock.now)

    class Meta:
        ordering = ["effective", "id"]

    def __str__(self) -> str:
        return f"{self.provider.code} rules from {self.effective}"
