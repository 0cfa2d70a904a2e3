from portal.ui.lists import PartyFilters, choice_filter, day_filter
from reservations.reviews.models import Review


class ReviewFilters(PartyFilters):
    status = choice_filter("status", "Disposition", Review.Status.choices)
    since = day_filter("asked_at__date", "gte", "Asked from")
    until = day_filter("asked_at__date", "lte", "Asked to")
