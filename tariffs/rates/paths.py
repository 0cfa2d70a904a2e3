"""The paths that a provider sells. They are kept a layer above, which lists `PATHS` in its `selling` module."""

from dataclasses import dataclass

from portal.discovery import declared
from portal.tenancy.models import Provider


@dataclass(frozen=True)
class SoldPath:
    por: str
    pod: str
    delivery_zone: str


def sold_by(provider: Provider) -> list[SoldPath]:
    return [path for source in declared("selling", "PATHS") for path in source(provider)]
