from portal.ui.lists import Filters, code_filter, day_filter, provider_filter


class PeriodFilters(Filters):
    flowgate = code_filter("flowgate__name", "Flowgate")
    provider = provider_filter("path__provider")
    stops_after = day_filter("stop__date", "gt", "Stops after")
