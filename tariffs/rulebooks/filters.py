from portal.ui.lists import Filters, choice_filter
from tariffs.rulebooks.models import Draft


class DraftFilters(Filters):
    status = choice_filter("status", "Status", Draft.Status.choices)
