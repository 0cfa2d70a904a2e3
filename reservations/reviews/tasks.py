from portal.celery import app
from portal.tenancy.walls import across_walls
from reservations.reviews import services


@app.task
@across_walls()
def lapse_reviews() -> None:
    services.lapse_overdue()
