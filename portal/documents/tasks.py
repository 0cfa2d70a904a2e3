import logging
from datetime import timedelta
from hashlib import sha256

from django.db import transaction

from portal.celery import app
from portal.documents import pdf
from portal.documents.models import Document
from portal.jobs.doorbell import ring
from portal.tenancy.walls import across_walls
from portal.units import clock

log = logging.getLogger(__name__)
RETRY_AFTER = timedelta(minutes=5)
PER_TASK = 10


@app.task
@across_walls()
def print_documents() -> None:
    """Print a few and ring again, so that other work gets its turn."""
    if all(_print_next() for _ in range(PER_TASK)):
        ring(print_documents)


@transaction.atomic
def _print_next() -> bool:
    waiting = Document.objects.filter(sha256="", print_after__lte=clock.now()).order_by("print_after")
    document = waiting.select_for_update(skip_locked=True, no_key=True).first()
    if document is None:
        return False
    try:
        document.content = pdf.render(document.template, {"document": document})
        document.sha256 = sha256(document.content).hexdigest()
    except Exception:
        log.exception("%s could not be printed.", document.filename)
        document.print_after = clock.now() + RETRY_AFTER
    document.save()
    return True
