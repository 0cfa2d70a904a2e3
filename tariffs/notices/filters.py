import django_filters

from portal.ui.lists import Filters, choice_filter, provider_filter
from tariffs.notices.models import Notice


class NoticeFilters(Filters):
    provider = provider_filter()
    kind = choice_filter("kind", "Kind", Notice.Kind.choices)
    title = django_filters.CharFilter("title", "icontains", label="Title")
