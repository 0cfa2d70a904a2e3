from datetime import datetime

from portal.jobs.duties import Duty, earliest
from portal.notifications.models import Mail
from portal.notifications.tasks import send_mail


def _next_mail() -> datetime | None:
    return earliest(Mail.objects.all(), "send_after")


DUTIES = [Duty(send_mail, _next_mail, in_replay=False)]
