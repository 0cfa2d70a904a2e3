from django.db import connection

from portal.celery import app
from portal.jobs.doorbell import ring
from portal.jobs.duties import due_by
from portal.units import clock


@app.task
def sweep() -> None:
    """Ring for everything that is due, so that a lost message or a killed worker loses nothing."""
    for _due, duty in due_by(clock.now()):
        ring(duty.task)


@app.task
def prune_messages() -> None:
    """The database transport keeps every message that it has delivered."""
    if "kombu_message" in connection.introspection.table_names():
        with connection.cursor() as cursor:
            cursor.execute("DELETE FROM kombu_message WHERE NOT visible")
