from portal.jobs.duties import Duty, earliest
from reservations.requests.services import contests, queue
from reservations.requests.tasks import work_queue

DUTIES = [
    Duty(work_queue, lambda: earliest(queue.waiting(), "due_at")),
    Duty(work_queue, lambda: earliest(queue.unconfirmed(), "confirm_by")),
    Duty(work_queue, lambda: earliest(queue.unanswered(), "answer_by")),
    Duty(work_queue, lambda: earliest(contests.running_out(), "match_by")),
]
