from django.db import models
from django.db.models import Q

from portal.tenancy.models import Customer, Provider
from portal.tenancy.walls import Walled
from portal.units import clock


class Document(Walled):
    """A PDF of something issued. A worker prints it once, and the database then refuses to change it.

    The template gets `document`, and reaches the issued record through its one-to-one link.
    """

    provider = models.ForeignKey(Provider, models.PROTECT, related_name="+")
    customer = models.ForeignKey(Customer, models.PROTECT, null=True, related_name="+")
    filename = models.CharField(max_length=200)
    template = models.CharField(max_length=200)
    content = models.BinaryField(default=bytes)
    sha256 = models.CharField(max_length=64, blank=True)
    print_after = models.DateTimeField(default=clock.now)

    class Meta:
        indexes = [models.Index(fields=["print_after"], condition=Q(sha256=""), name="unprinted_documents")]

    def __str__(self) -> str:
        return self.filename

    @property
    def ready(self) -> bool:
        return bool(self.sha256)


class Attachment(Walled):
    """A file that someone uploaded to a record. The database refuses to change it."""

    provider = models.ForeignKey(Provider, models.PROTECT, null=True, related_name="+")
    customer = models.ForeignKey(Customer, models.PROTECT, null=True, related_name="+")
    owner = models.CharField(max_length=80, db_index=True)
    label = models.CharField(max_length=120, blank=True)
    filename = models.CharField(max_length=200)
    content_type = models.CharField(max_length=100)
    size = models.PositiveIntegerField(help_text="In bytes.")
    sha256 = models.CharField(max_length=64, db_index=True)
    content = models.BinaryField()
    uploaded_by = models.CharField(max_length=255)
    uploaded_at = models.DateTimeField(default=clock.now)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.filename
