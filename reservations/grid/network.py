"""The flowgates and contract paths as arrays of integers, in millionths of a MW or of a transfer."""

from dataclasses import dataclass
from functools import lru_cache
from uuid import UUID

import numpy as np
from numpy.typing import NDArray

from reservations.grid.models import MILLION, Flowgate, Grid, Path, Point, to_millionths

Integers = NDArray[np.int64]
FLOWGATE, PATH = "flowgate", "path"


@dataclass(frozen=True)
class Transfer:
    source: str
    sink: str
    path_id: int


@dataclass(frozen=True)
class Element:
    """Something that can limit service. Its limits are what there is to sell before any is held."""

    kind: str
    id: int
    name: str
    firm_limit: int
    non_firm_limit: int


class Network:
    """One version of the grid. Columns are the flowgates, then the paths that have a TTC."""

    def __init__(self, version: UUID | None) -> None:
        self.version = version
        flowgates = list(Flowgate.objects.order_by("id"))
        paths = Path.objects.exclude(ttc=None).select_related("provider", "por", "pod").order_by("id")
        self.elements = [*map(_flowgate_element, flowgates), *map(_path_element, paths)]
        self.columns = {(element.kind, element.id): column for column, element in enumerate(self.elements)}
        self.flowgate_count = len(flowgates)
        self.limits: Integers = (
            np.array([(e.firm_limit, e.non_firm_limit) for e in self.elements], np.int64).reshape(-1, 2).T
        )
        self._thresholds = np.array([to_millionths(flowgate.threshold) for flowgate in flowgates], np.int64)
        self._has_model = any(flowgate.is_modelled for flowgate in flowgates)
        self._islands = dict(Point.objects.values_list("name", "island"))
        self._factors = {
            point: np.array([flowgate.factors.get(point, 0) for flowgate in flowgates], np.int64)
            for point in self._islands
        }

    def fault(self, source: str, sink: str) -> str:
        """Why a transfer's factors would mean nothing, if they would."""
        if unknown := [point for point in (source, sink) if point not in self._islands]:
            return f"{unknown[0]} is not a posted point."
        if source == sink:
            return "The source and the sink are the same point."
        if self._has_model and self._islands[source] != self._islands[sink]:
            return f"The grid model does not connect {source} to {sink}."
        return ""

    def factors(self, source: str, sink: str) -> Integers:
        """By flowgate, before the threshold."""
        return self._factors[source] - self._factors[sink]

    def loading(self, transfer: Transfer) -> Integers:
        """What each MW of the transfer takes from each element. Counterflow earns no credit."""
        factors = self.factors(transfer.source, transfer.sink)
        loading = np.zeros(len(self.elements), np.int64)
        loading[: self.flowgate_count] = np.where(factors >= self._thresholds, factors, 0)
        if (PATH, transfer.path_id) in self.columns:
            loading[self.columns[PATH, transfer.path_id]] = MILLION
        return loading


def _flowgate_element(flowgate: Flowgate) -> Element:
    firm = flowgate.tfc - flowgate.base_flow - flowgate.trm - flowgate.cbm
    return Element(FLOWGATE, flowgate.pk, flowgate.name, to_millionths(firm), to_millionths(firm + flowgate.released))


def _path_element(path: Path) -> Element:
    assert path.ttc is not None
    limit = to_millionths(path.ttc - path.trm - path.cbm)
    return Element(PATH, path.pk, path.name, limit, limit)


_of_version = lru_cache(maxsize=2)(Network)


def current_version() -> UUID | None:
    return Grid.objects.values_list("version", flat=True).first()


def current() -> Network:
    """Call this under the regional lock, shared or exclusive, so that the grid cannot change while it is read."""
    return _of_version(current_version())
