import django_filters

from portal.ui.lists import PartyFilters, choice_filter, code_filter, day_filter
from reservations.requests.kinds import RequestType
from reservations.requests.models import STATUS_CHOICES
from tariffs.rulebooks.products import Increment, ServiceClass, choices


class RequestFilters(PartyFilters):
    assignment_ref = django_filters.CharFilter("assignment_ref", "istartswith", label="Reference")
    status = choice_filter("status", "Status", STATUS_CHOICES)
    request_type = choice_filter("request_type", "Type", choices(RequestType))
    service_class = choice_filter("service_class", "Class", choices(ServiceClass))
    increment = choice_filter("increment", "Increment", choices(Increment))
    por = code_filter("por", "Receipt point")
    pod = code_filter("pod", "Delivery point")
    stops_after = day_filter("stop__date", "gt", "Stops after")
    starts_before = day_filter("start__date", "lt", "Starts before")
