from datetime import datetime

from portal.documents.models import Document
from portal.documents.tasks import print_documents
from portal.jobs.duties import Duty, earliest


def _next_printing() -> datetime | None:
    return earliest(Document.objects.filter(sha256=""), "print_after")


DUTIES = [Duty(print_documents, _next_printing, in_replay=False)]
