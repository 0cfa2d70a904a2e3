from portal.celery import app
from portal.tenancy.walls import across_walls
from tariffs.agreements.services import ending


@app.task
@across_walls()
def close_ended_agreements() -> None:
    ending.close_ended()
