"""The running totals, worked out afresh from the holds."""

from collections import Counter, defaultdict

import numpy as np

from portal.units.times import hour_number
from reservations.capacity.models import Basis, Block, Hold
from reservations.capacity.timeline import BLOCK_HOURS, FIRM, NON_FIRM, Timeline, blocks_of
from reservations.grid import network as grid
from reservations.grid.network import Network, Transfer


def is_needed() -> bool:
    return Basis.objects.values_list("grid_version", flat=True).first() != grid.current_version()


def totals(network: Network) -> dict[int, bytes]:
    """Each block that has any load, packed."""
    changes: dict[int, Counter[tuple[Transfer, Transfer | None, int]]] = defaultdict(Counter)
    for hold in Hold.objects.iterator():
        for instead_of, profile in hold.parts():
            key = (hold.transfer, instead_of, FIRM if hold.firm else NON_FIRM)
            for start, stop, mw in profile:
                changes[hour_number(start)][key] += mw
                changes[hour_number(stop)][key] -= mw
    if not changes:
        return {}
    loadings = {pair: network.loading(*pair) for pair in {key[:2] for keys in changes.values() for key in keys}}
    running = np.zeros((2, len(network.elements)), np.int64)
    packed = {}
    for block in blocks_of(min(changes), max(changes)):
        first = block * BLOCK_HOURS
        hours = [hour for hour in range(first, first + BLOCK_HOURS) if hour == first or hour in changes]
        timeline = Timeline(np.array(hours, np.int64), np.empty((len(hours), *running.shape), np.int64))
        for row, hour in enumerate(hours):
            for (transfer, instead_of, service), mw in changes.get(hour, {}).items():
                running[service] += mw * loadings[transfer, instead_of]
            timeline.loads[row] = running
        if timeline.loads.any():
            packed[block] = timeline.pack()
    return packed


def store(network: Network) -> None:
    Block.objects.all().delete()
    Block.objects.bulk_create([Block(number, packed) for number, packed in totals(network).items()], batch_size=10)
    Basis.objects.update_or_create(pk=1, defaults={"grid_version": network.version, "checked_at": None})
