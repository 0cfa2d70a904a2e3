from portal.ui.lists import Filters, choice_filter, code_filter, provider_filter
from reservations.resales.models import Offering


class OfferingFilters(Filters):
    provider = provider_filter()
    por = code_filter("reservation__por", "Receipt point")
    pod = code_filter("reservation__pod", "Delivery point")
    status = choice_filter("status", "Status", Offering.Status.choices)
