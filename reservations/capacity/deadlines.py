from portal.jobs.duties import Duty
from reservations.capacity import oversales
from reservations.capacity.tasks import check_capacity

DUTIES = [Duty(check_capacity, oversales.next_check, in_replay=False)]
