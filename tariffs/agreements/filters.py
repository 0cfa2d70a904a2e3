from portal.ui.lists import PartyFilters, choice_filter
from tariffs.agreements.models import Agreement


class AgreementFilters(PartyFilters):
    service = choice_filter("service", "Service", Agreement.Service.choices)
    status = choice_filter("status", "Status", Agreement.Status.choices)
