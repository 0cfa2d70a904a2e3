from django.db import models
from django.db.models import Q

from portal.tenancy.actors import Actor
from portal.tenancy.models import Seat
from portal.tenancy.roles import Party
from portal.tenancy.walls import Walled, own_rows


class Invitation(Walled, Seat):
    """An offer of roles to whoever holds its link and signs in with its address. Only the link's hash is kept."""

    email = models.EmailField()
    digest = models.CharField(max_length=64, unique=True)
    expires_at = models.DateTimeField()

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"Invitation of {self.email}"

    @classmethod
    def visible_to(cls, actor: Actor) -> Q:
        return Q(provider=None, customer=None) if actor.party == Party.REGION else own_rows(actor)
