"""The mail backend of an installation that has no mail server: one file for each message."""

import re
import secrets
from collections.abc import Sequence
from pathlib import Path

from django.conf import settings
from django.core.mail import EmailMessage
from django.core.mail.backends.base import BaseEmailBackend

from portal.units import clock


class FolderBackend(BaseEmailBackend):
    def send_messages(self, email_messages: Sequence[EmailMessage]) -> int:
        folder = Path(settings.EMAIL_FILE_PATH)
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        for message in email_messages:
            recipient = re.sub(r"[^A-Za-z0-9@.+-]", "_", message.to[0])[:100]
            file = folder / f"{clock.now():%Y%m%d-%H%M%S-%f}-{recipient}-{secrets.token_hex(2)}.eml"
            draft = file.with_suffix(".part")
            draft.write_bytes(message.message().as_bytes())
            draft.replace(file)
        return len(email_messages)


def location() -> Path | None:
    """Where mail goes, if not to a mail server."""
    return None if settings.EMAIL_URL else Path(settings.EMAIL_FILE_PATH)
