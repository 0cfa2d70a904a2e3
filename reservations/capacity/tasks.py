from portal.celery import app
from reservations.capacity import books


@app.task
def refresh_totals() -> None:
    """Opening the books rebuilds them after a change to the grid. Doing it here spares a page the wait."""
    with books.writing():
        pass
