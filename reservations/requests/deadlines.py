from portal.jobs.duties import Duty, earliest
from reservations.requests.services import contests, queue, repricing
from reservations.requests.tasks import reprice_exposure, work_queue

DUTIES = [
    Duty(work_queue, lambda: earliest(queue.waiting(), "due_at")),
    Duty(work_queue, lambda: earliest(queue.unconfirmed(), "confirm_by")),
    Duty(work_queue, lambda: earliest(queue.unanswered(), "answer_by")),
    Duty(work_queue, lambda: earliest(contests.running_out(), "match_by")),
    Duty(reprice_exposure, repricing.next_due),
]
