"""Mail is stored in the transaction of the act that causes it, so none goes out for work that is rolled back."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from django.conf import settings

from portal.jobs.doorbell import ring
from portal.notifications.models import Mail
from portal.notifications.tasks import send_mail

_withheld: ContextVar[bool] = ContextVar("mail_withheld", default=False)


def post(mails: Iterable[Mail]) -> None:
    if not _withheld.get() and Mail.objects.bulk_create(mails):
        ring(send_mail)


def link(path: str) -> str:
    return settings.SITE_URL + path


def one_line(text: str) -> str:
    return " ".join(text.split())


@contextmanager
def withheld() -> Iterator[None]:
    """For acts that never really happened, such as the demo's."""
    token = _withheld.set(True)
    try:
        yield
    finally:
        _withheld.reset(token)
