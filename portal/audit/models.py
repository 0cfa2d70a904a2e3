from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.db.models import Q

from portal.tenancy.actors import Actor
from portal.tenancy.models import Customer, Provider, User
from portal.tenancy.roles import Party
from portal.tenancy.walls import Walled, own_rows


class Entry(Walled):
    """One act. The companies that it names can read it; one that names none is the regional desk's."""

    at = models.DateTimeField()
    who = models.CharField(max_length=255)
    user = models.ForeignKey(User, models.PROTECT, null=True, db_index=False, related_name="+")
    provider = models.ForeignKey(Provider, models.PROTECT, null=True, db_index=False, related_name="+")
    customer = models.ForeignKey(Customer, models.PROTECT, null=True, db_index=False, related_name="+")
    subject = models.CharField(max_length=80, db_index=True)
    subject_name = models.CharField(max_length=255)
    action = models.CharField(max_length=60)
    summary = models.TextField()
    details = models.JSONField(default=dict, encoder=DjangoJSONEncoder)

    class Meta:
        ordering = ["-id"]
        indexes = [models.Index(fields=["provider", "-id"]), models.Index(fields=["customer", "-id"])]

    def __str__(self) -> str:
        return self.summary

    @classmethod
    def visible_to(cls, actor: Actor) -> Q:
        return Q(provider=None, customer=None) if actor.party == Party.REGION else own_rows(actor)
