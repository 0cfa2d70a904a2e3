import django_filters

from portal.ui.lists import Filters

STATES = [("", "All"), ("unread", "Unread"), ("read", "Read")]


class NotificationFilters(Filters):
    state = django_filters.TypedChoiceFilter(
        "is_read", label="Show", choices=STATES, coerce=lambda state: state == "read"
    )
    subject = django_filters.CharFilter("subject", "icontains", label="Subject")
