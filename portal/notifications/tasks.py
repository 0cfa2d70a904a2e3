import logging
from datetime import timedelta

from django.conf import settings
from django.core.mail import EmailMessage
from django.db import transaction

from portal.celery import app
from portal.jobs.doorbell import ring
from portal.notifications.models import Mail
from portal.units import clock

log = logging.getLogger(__name__)
FIRST_RETRY = timedelta(minutes=1)
MOST_ATTEMPTS = 12
PER_TASK = 50


@app.task
def send_mail() -> None:
    """Send a few and ring again, so that other work gets its turn. After a failure the rest wait for the sweep."""
    if all(_send_next() for _ in range(PER_TASK)):
        ring(send_mail)


@transaction.atomic
def _send_next() -> bool:
    waiting = Mail.objects.filter(send_after__lte=clock.now()).order_by("send_after", "id")
    mail = waiting.select_for_update(skip_locked=True).first()
    if mail is None:
        return False
    subject = settings.EMAIL_SUBJECT_PREFIX + " ".join(mail.subject.split())
    try:
        EmailMessage(subject, mail.body, to=[mail.to], headers={"Auto-Submitted": "auto-generated"}).send()
    except Exception as error:
        _put_off(mail, error)
        return False
    mail.delete()
    return True


def _put_off(mail: Mail, error: Exception) -> None:
    mail.send_after = clock.now() + FIRST_RETRY * 2**mail.attempts
    mail.attempts += 1
    if mail.attempts < MOST_ATTEMPTS:
        log.warning("%s was not sent, and will be tried again: %r", mail, error)
        mail.save()
    else:
        log.error("%s was given up after %d attempts: %r", mail, mail.attempts, error)
        mail.delete()
