"""Keeping the stored factors true to the grid model. The caller holds the regional lock."""

from collections.abc import Iterator
from typing import TYPE_CHECKING
from uuid import uuid4

from portal.errors import Refusal
from reservations.grid.matpower import read_case
from reservations.grid.models import MILLION, Flowgate, Grid, Point

if TYPE_CHECKING:
    from reservations.grid.rules import Floats, Model

Fault = tuple[Point | Flowgate, str]


def mark_changed() -> None:
    """Running totals made under the old version are rebuilt before they are next used."""
    Grid.objects.update_or_create(pk=1, defaults={"version": uuid4()})


def recompute_factors() -> list[Fault]:
    """Store each modelled flowgate's factors, and return what does not fit the model."""
    points = list(Point.objects.exclude(buses={}))
    flowgates = list(Flowgate.objects.exclude(from_bus=None))
    text = Grid.objects.values_list("case_text", flat=True).first()
    if not text:
        records: list[Point | Flowgate] = [*points, *flowgates]
        return [(record, "It names buses, so load a grid model first.") for record in records]
    from reservations.grid.rules import Model  # Loads scipy, which only an import needs.

    model = Model(read_case(text))
    if faults := list(_place(model, points)):
        return faults
    angles = model.angles([_weights(point) for point in points])
    faults = list(_solve(model, angles, points, flowgates))
    Point.objects.filter(buses={}).update(island=None)
    Point.objects.bulk_update(points, ["island"])
    Flowgate.objects.bulk_update(flowgates, ["factors"], batch_size=100)
    mark_changed()
    return faults


def _weights(point: Point) -> dict[int, float]:
    return {int(bus): float(weight) for bus, weight in point.buses.items()}


def _place(model: "Model", points: list[Point]) -> Iterator[Fault]:
    for point in points:
        try:
            point.island = model.island_of(_weights(point))
        except Refusal as refusal:
            yield point, refusal.message


def _solve(model: "Model", angles: "Floats", points: list[Point], flowgates: list[Flowgate]) -> Iterator[Fault]:
    from reservations.grid.rules import Line

    for flowgate in flowgates:
        monitored = Line(flowgate.from_bus or 0, flowgate.to_bus or 0, flowgate.circuit or 1)
        outage = None
        if flowgate.outage_from_bus and flowgate.outage_to_bus:
            outage = Line(flowgate.outage_from_bus, flowgate.outage_to_bus, flowgate.outage_circuit or 1)
        try:
            factors = model.factors(angles, monitored, outage)
        except Refusal as refusal:
            yield flowgate, refusal.message
        else:
            flowgate.factors = {
                point.name: round(factor * MILLION) for point, factor in zip(points, factors, strict=True)
            }
