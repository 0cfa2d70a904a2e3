from portal.ui.lists import PartyFilters, choice_filter
from reservations.annulments.models import Annulment


class AnnulmentFilters(PartyFilters):
    status = choice_filter("status", "Status", Annulment.Status.choices)
