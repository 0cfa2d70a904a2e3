from portal.celery import app
from reservations.capacity import oversales


@app.task
def check_capacity() -> None:
    """Opening the books also rebuilds them after a change to the grid, which spares a page the wait."""
    oversales.check()
