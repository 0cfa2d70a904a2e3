from billing.ledger.models import Entry
from portal.ui.lists import PartyFilters, choice_filter, day_filter


class EntryFilters(PartyFilters):
    kind = choice_filter("kind", "Kind", Entry.Kind.choices)
    since = day_filter("day", "gte", "From")
    until = day_filter("day", "lte", "To")
