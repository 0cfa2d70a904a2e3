from portal.celery import app, route_to_evaluation
from reservations.requests.services import queue


@app.task
def work_queue() -> None:
    queue.work_off()


route_to_evaluation(work_queue)
