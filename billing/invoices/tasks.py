from billing.invoices.services import billing
from portal.celery import app


@app.task
def bill_accounts() -> None:
    """Any number of workers can run this at once. Each takes the next account that no other has."""
    while billing.bill_next():
        pass
