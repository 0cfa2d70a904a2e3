from portal.ui.lists import Filters, provider_filter


class ProviderFilters(Filters):
    provider = provider_filter()
