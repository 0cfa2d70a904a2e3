from datetime import datetime
from decimal import Decimal
from typing import Any

from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.db.models import Q
from django.urls import reverse

from portal.database.fields import ProfileField
from portal.errors import Refusal
from portal.tenancy.actors import Actor
from portal.tenancy.models import Customer, Provider
from portal.tenancy.roles import Party
from portal.tenancy.walls import Walled, own_rows
from portal.units.profile import Profile
from reservations.capacity.services import Limit
from reservations.grid.models import Path
from reservations.grid.network import Transfer
from reservations.requests.rules import Check, Order
from reservations.requests.statuses import DENIALS, OFFERED, PENDING, UNANSWERED, Status
from tariffs.rates.charges import Service
from tariffs.rulebooks.products import FIRM_CLASSES, Increment, ServiceClass, choices, product_name

STATUS_CHOICES = [(status.value, status.value) for status in Status]
TONES: dict[str, str] = {
    **dict.fromkeys(UNANSWERED, "info"),
    **dict.fromkeys((*OFFERED, Status.REBID), "warn"),
    **dict.fromkeys(DENIALS, "bad"),
    Status.CONFIRMED: "good",
}


class Request(Walled):
    """A transmission service request, which is a reservation once it is confirmed. Its id is its place in the queue.

    Points are kept as the customer wrote them, since an invalid request may name ones that do not exist.
    """

    TONES = TONES

    provider = models.ForeignKey(Provider, models.PROTECT, related_name="+", db_index=False)
    customer = models.ForeignKey(Customer, models.PROTECT, related_name="+", db_index=False)
    assignment_ref = models.CharField(max_length=20)
    imported = models.BooleanField(default=False)
    path = models.ForeignKey(Path, models.PROTECT, null=True, related_name="+", db_index=False)
    por = models.CharField(max_length=40)
    pod = models.CharField(max_length=40)
    source = models.CharField(max_length=40)
    sink = models.CharField(max_length=40)
    service_class = models.CharField(max_length=16, choices=choices(ServiceClass))
    increment = models.CharField(max_length=8, choices=choices(Increment))
    start = models.DateTimeField()
    stop = models.DateTimeField()
    requested = ProfileField()
    requested_mw = models.IntegerField()
    granted = ProfileField(default=Profile)
    granted_mw = models.IntegerField(default=0)
    preconfirmed = models.BooleanField(default=False)
    status = models.CharField(max_length=12, choices=STATUS_CHOICES, default=Status.QUEUED.value)
    reason = models.TextField(blank=True)
    section = models.CharField(max_length=100, blank=True)
    decision = models.ForeignKey("Decision", models.PROTECT, null=True, related_name="+", db_index=False)
    queued_at = models.DateTimeField()
    answer_by = models.DateTimeField(null=True)
    confirm_by = models.DateTimeField(null=True)
    accepted_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-id"]
        constraints = [models.UniqueConstraint(fields=["assignment_ref", "provider"], name="one_assignment_ref")]
        indexes = [
            models.Index(fields=["provider", "-id"]),
            models.Index(fields=["customer", "-id"]),
            models.Index(
                fields=["status", "id"], condition=Q(status__in=[*map(str, PENDING)]), name="pending_requests"
            ),
        ]

    def __str__(self) -> str:
        return f"Request {self.assignment_ref}"

    def get_absolute_url(self) -> str:
        return reverse("request", args=[self.pk])

    @classmethod
    def visible_to(cls, actor: Actor) -> Q:
        return Q() if actor.party == Party.REGION else own_rows(actor)

    @property
    def order(self) -> Order:
        terms = (self.service_class, self.increment, self.start, self.stop, self.requested, self.preconfirmed)
        return Order(self.por, self.pod, self.source, self.sink, *terms)

    @property
    def product_name(self) -> str:
        return product_name(self.service_class, self.increment)

    @property
    def summary(self) -> str:
        return f"{self.product_name}, {self.por} to {self.pod}, {self.granted_mw or self.requested_mw:,} MW"

    @property
    def is_firm(self) -> bool:
        return self.service_class in FIRM_CLASSES

    @property
    def holder(self) -> str:
        """Its name in the capacity books and in its customer's exposure."""
        return f"request {self.pk}"

    @property
    def transfer(self) -> Transfer:
        assert self.path_id
        return Transfer(self.source, self.sink, self.path_id)

    def check_is_ours(self) -> None:
        if self.imported:
            raise Refusal("This request was imported, so it changes only by a newer import.")

    def service(self, profile: Profile) -> Service:
        assert self.path
        return Service(self.service_class, self.increment, self.por, self.pod, self.path.pod.zone, self.start, profile)


class Decision(models.Model):
    """An answer or a recommendation, with the checks and limits behind it. Reached only through its request."""

    TONES = TONES

    request = models.ForeignKey(Request, models.PROTECT, related_name="decisions")
    at = models.DateTimeField()
    is_recommendation = models.BooleanField(default=False)
    status = models.CharField(max_length=12, choices=STATUS_CHOICES)
    reason = models.TextField()
    section = models.CharField(max_length=100, blank=True)
    granted = ProfileField(default=Profile)
    transferable = ProfileField(default=Profile)
    elements_tested = models.IntegerField(default=0)
    check_rows = models.JSONField(default=list)
    limit_rows = models.JSONField(default=list, encoder=DjangoJSONEncoder)

    def __str__(self) -> str:
        return f"{self.status}: {self.reason}"

    @property
    def checks(self) -> list[Check]:
        return [Check(**row) for row in self.check_rows]

    @property
    def limits(self) -> list[Limit]:
        def typed(row: dict[str, Any]) -> dict[str, Any]:
            numbers = {name: Decimal(row[name]) for name in ("factor", "available_mw")}
            return row | numbers | {"hour": datetime.fromisoformat(str(row["hour"]))}

        return [Limit(**typed(row)) for row in self.limit_rows]
