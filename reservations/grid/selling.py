from portal.tenancy.models import Provider
from reservations.grid.models import Path
from tariffs.rates.paths import SoldPath


def _paths_of(provider: Provider) -> list[SoldPath]:
    ends = Path.objects.filter(provider=provider).values_list("por__name", "pod__name", "pod__zone")
    return [SoldPath(*path) for path in ends]


PATHS = [_paths_of]
