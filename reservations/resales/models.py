from django.db import models
from django.db.models import Q
from django.urls import reverse

from portal.database.fields import ProfileField
from portal.tenancy.actors import Actor
from portal.tenancy.models import Customer, Provider
from portal.tenancy.walls import Walled, own_rows
from portal.units import clock
from reservations.requests.models import Request


class Offering(Walled):
    """Part of a reservation that its holder, the `customer`, will resell: posted for all, or to one `buyer`."""

    class Status(models.TextChoices):
        OPEN = "OPEN"
        WITHDRAWN = "WITHDRAWN"

    TONES = {Status.OPEN: "good"}

    provider = models.ForeignKey(Provider, models.PROTECT, related_name="+")
    customer = models.ForeignKey(Customer, models.PROTECT, related_name="+")
    buyer = models.ForeignKey(Customer, models.PROTECT, null=True, related_name="+")
    reservation = models.ForeignKey(Request, models.PROTECT, related_name="+")
    increment = models.CharField(max_length=8)
    start = models.DateTimeField()
    stop = models.DateTimeField()
    profile = ProfileField()
    price = models.DecimalField(max_digits=18, decimal_places=8)
    price_unit = models.CharField(max_length=12)
    status = models.CharField(max_length=10, choices=Status, default=Status.OPEN)
    posted_at = models.DateTimeField(default=clock.now)
    sales = models.ManyToManyField(Request, related_name="+")

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"Resale offer of {self.mw:,} MW, {self.reservation.por} to {self.reservation.pod}"

    def get_absolute_url(self) -> str:
        return reverse("offering", args=[self.pk])

    @property
    def mw(self) -> int:
        return self.profile.peak_mw

    @classmethod
    def visible_to(cls, actor: Actor) -> Q:
        if not actor.customer:
            return own_rows(actor)
        return own_rows(actor) | Q(buyer=actor.customer) | Q(buyer=None, status=cls.Status.OPEN, stop__gt=clock.now())
