import django_filters

from portal.ui.lists import PartyFilters, day_filter


class EntryFilters(PartyFilters):
    record = django_filters.CharFilter("subject_name", "icontains", label="Record")
    who = django_filters.CharFilter("who", "icontains", label="Who")
    action = django_filters.CharFilter("action", "istartswith", label="Action")
    since = day_filter("at__date", "gte", "From")
    until = day_filter("at__date", "lte", "To")
