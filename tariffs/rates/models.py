from django.db import models

from portal.tenancy.models import Provider
from portal.units import clock
from portal.units.money import unit_price
from tariffs.rates.card import OFF, ON, PER_MW_MONTH, PER_MWH, Posted
from tariffs.rulebooks.products import Increment, choices


class RateVersion(models.Model):
    """Rates are public, and are never changed: a correction is a newer row with the same effective date."""

    provider = models.ForeignKey(Provider, models.PROTECT, related_name="+")
    rate = models.DecimalField(max_digits=18, decimal_places=8)
    effective = models.DateField()
    recorded_at = models.DateTimeField(default=clock.now)

    KEY: tuple[str, ...]

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return f"{self.provider.code} {self.name} at {unit_price(self.rate)} from {self.effective}"

    @property
    def name(self) -> str:
        raise NotImplementedError

    def posted(self) -> Posted:
        return Posted(self.pk, self.name, self.rate, self.effective, self.recorded_at, getattr(self, "unit", ""))


class ZoneRate(RateVersion):
    """Dollars for a MW over the increment."""

    schedule = models.CharField(max_length=12)
    zone = models.CharField(max_length=40)
    increment = models.CharField(max_length=8, choices=choices(Increment))
    period = models.CharField(max_length=3, blank=True, choices=[(ON, "On-peak"), (OFF, "Off-peak")])

    KEY = ("provider", "schedule", "zone", "increment", "period", "effective")

    class Meta:
        ordering = ["provider_id", "schedule", "zone", "increment", "period", "-effective", "-id"]

    @property
    def name(self) -> str:
        period = f" {self.get_period_display().lower()}" if self.period else ""
        return f"Schedule {self.schedule}, zone {self.zone}, {self.increment.lower()}{period}"


class PathRate(RateVersion):
    """What one transmission owner collects for service on a path."""

    por = models.CharField(max_length=40)
    pod = models.CharField(max_length=40)
    service = models.CharField(max_length=8)
    collector = models.CharField(max_length=40)
    unit = models.CharField(max_length=8, default=PER_MWH, choices=[(PER_MWH, "MWh"), (PER_MW_MONTH, "MW-month")])

    KEY = ("provider", "por", "pod", "service", "collector", "effective")

    class Meta:
        ordering = ["provider_id", "por", "pod", "service", "collector", "-effective", "-id"]

    @property
    def name(self) -> str:
        return f"{self.service} {self.por} to {self.pod} for {self.collector}, per {self.get_unit_display()}"
