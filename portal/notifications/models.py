from django.db import models
from django.db.models import Q

from portal.tenancy.actors import Actor
from portal.tenancy.models import Customer, Provider, User
from portal.tenancy.roles import MEMBERS
from portal.tenancy.walls import NOTHING, Walled
from portal.units import clock


class Notification(Walled):
    """News for one person at one party. With neither a provider nor a customer, that is the regional desk."""

    user = models.ForeignKey(User, models.CASCADE, related_name="+")
    provider = models.ForeignKey(Provider, models.PROTECT, null=True, db_index=False, related_name="+")
    customer = models.ForeignKey(Customer, models.PROTECT, null=True, db_index=False, related_name="+")
    at = models.DateTimeField()
    subject = models.CharField(max_length=255)
    body = models.TextField(blank=True)
    url = models.TextField(blank=True)
    is_read = models.BooleanField(default=False)

    class Meta:
        ordering = ["-id"]
        indexes = [models.Index(fields=["user"], condition=Q(is_read=False), name="unread_notifications")]

    def __str__(self) -> str:
        return self.subject

    @classmethod
    def visible_to(cls, actor: Actor) -> Q:
        if actor.party not in MEMBERS:
            return NOTHING
        return Q(user=actor.user, provider=actor.provider, customer=actor.customer)


class Mail(models.Model):
    """An e-mail that waits for a worker. It is deleted once sent, because it may hold a secret link."""

    to = models.EmailField()
    subject = models.TextField()
    body = models.TextField()
    send_after = models.DateTimeField(default=clock.now, db_index=True)
    attempts = models.PositiveSmallIntegerField(default=0)

    def __str__(self) -> str:
        return f"Mail to {self.to}"
