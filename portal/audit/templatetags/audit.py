from typing import Any

from django import template
from django.db.models import Model

from portal.audit.models import Entry
from portal.audit.trail import key_of

register = template.Library()
MOST_SHOWN = 100


@register.inclusion_tag("audit/history.html")
def history(record: Model) -> dict[str, Any]:
    provider = getattr(record, "provider", None)
    return {"entries": Entry.objects.filter(subject=key_of(record))[:MOST_SHOWN], "zone": provider and provider.zone}
