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
    changes: dict[int, Counter[tuple[Transfer, int]]] = defaultdict(Counter)
    for hold in Hold.objects.iterator():
        key = (hold.transfer, FIRM if hold.firm else NON_FIRM)
        for start, stop, mw in hold.profile:
            changes[hour_number(start)][key] += mw
            changes[hour_number(stop)][key] -= mw
    if not changes:
        return {}
    loadings = {transfer: network.loading(transfer) for transfer in {t for at in changes.values() for t, _ in at}}
    running = np.zeros((2, len(network.elements)), np.int64)
    packed = {}
    for block in blocks_of(min(changes), max(changes)):
        first = block * BLOCK_HOURS
        hours = [hour for hour in range(first, first + BLOCK_HOURS) if hour == first or hour in changes]
        timeline = Timeline(np.array(hours, np.int64), np.empty((len(hours), *running.shape), np.int64))
        for row, hour in enumerate(hours):
            for (transfer, service), mw in changes.get(hour, {}).items():
                running[service] += mw * loadings[transfer]
            timeline.loads[row] = running
        if timeline.loads.any():
            packed[block] = timeline.pack()
    return packed


def store(network: Network) -> None:
    Block.objects.all().delete()
    Block.objects.bulk_create([Block(number, packed) for number, packed in totals(network).items()], batch_size=10)
    Basis.objects.update_or_create(pk=1, defaults={"grid_version": network.version})
