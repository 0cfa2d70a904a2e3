from typing import Any

from django import template

from portal.notifications import folder

register = template.Library()


@register.inclusion_tag("accounts/mail_folder.html")
def mail_folder() -> dict[str, Any]:
    """Says where mail goes while there is no mail server."""
    return {"folder": folder.location()}
