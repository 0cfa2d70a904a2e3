from portal.celery import EVALUATION_QUEUE, app
from reservations.requests.services import queue


@app.task(queue=EVALUATION_QUEUE)
def work_queue() -> None:
    queue.work_off()
