from django.db import models

from portal.database.fields import ProfileField
from reservations.grid.models import Path
from reservations.grid.network import Transfer


class Hold(models.Model):
    """Capacity that is kept from others. `holder` is an upper layer's own name for what keeps it."""

    holder = models.CharField(max_length=40, primary_key=True)
    path = models.ForeignKey(Path, models.PROTECT, related_name="+", db_index=False)
    source = models.CharField(max_length=40)
    sink = models.CharField(max_length=40)
    firm = models.BooleanField()
    profile = ProfileField()

    def __str__(self) -> str:
        return self.holder

    @property
    def transfer(self) -> Transfer:
        return Transfer(self.source, self.sink, self.path_id)


class Block(models.Model):
    """The running totals of the holds over 28 days, as a packed `Timeline`."""

    number = models.IntegerField(primary_key=True)
    packed = models.BinaryField()

    def __str__(self) -> str:
        return f"block {self.number}"


class Basis(models.Model):
    """The one row that says which version of the grid the blocks were totalled under."""

    grid_version = models.UUIDField(null=True)

    def __str__(self) -> str:
        return str(self.grid_version)
