from portal.jobs.duties import Duty
from portal.units.times import EPOCH
from reservations.capacity import rebuild
from reservations.capacity.tasks import refresh_totals

DUTIES = [Duty(refresh_totals, lambda: EPOCH if rebuild.is_needed() else None)]
