from typing import Any

from django.http import HttpRequest
from django.utils.functional import SimpleLazyObject

from portal.notifications.models import Notification


def unread(request: HttpRequest) -> dict[str, Any]:
    """Counted only on pages that show it."""
    return {"unread_count": SimpleLazyObject(lambda: Notification.objects.filter(is_read=False).count())}
