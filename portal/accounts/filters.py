import django_filters

from portal.ui.lists import Filters, code_filter


class CompanyFilters(Filters):
    code = code_filter("code", "Code")
    name = django_filters.CharFilter("name", "icontains", label="Name")
