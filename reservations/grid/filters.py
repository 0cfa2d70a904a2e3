import django_filters

from portal.ui.lists import Filters, code_filter, provider_filter


class PointFilters(Filters):
    name = django_filters.CharFilter("name", "icontains", label="Name")
    area = code_filter("area", "Control area")
    zone = code_filter("zone", "Zone")


class PathFilters(Filters):
    provider = provider_filter()
    por = code_filter("por__name", "Receipt point")
    pod = code_filter("pod__name", "Delivery point")


class FlowgateFilters(Filters):
    name = django_filters.CharFilter("name", "icontains", label="Name")
    owner = code_filter("owner", "Owner")
