from portal.celery import app, route_to_evaluation
from reservations.requests.services import queue, repricing


@app.task
def work_queue() -> None:
    queue.work_off()


@app.task
def reprice_exposure() -> None:
    repricing.catch_up()


route_to_evaluation(work_queue)
