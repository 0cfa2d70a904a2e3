from portal.jobs.duties import Duty, earliest
from reservations.requests.services import queue
from reservations.requests.tasks import work_queue

DUTIES = [
    Duty(work_queue, lambda: earliest(queue.waiting(), "queued_at")),
    Duty(work_queue, lambda: earliest(queue.unconfirmed(), "confirm_by")),
]
