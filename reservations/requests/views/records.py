"""The list of requests, and a request's own page."""

from datetime import datetime
from functools import cached_property

import django_tables2 as tables

from portal.tenancy.roles import COMPANIES
from portal.ui import columns
from portal.ui.charts import Series, StepChart
from portal.ui.lists import ListPage
from portal.ui.menus import Link
from portal.ui.pages import RecordPage
from reservations.grid.permits import OPERATE
from reservations.requests import disclosure
from reservations.requests.filters import RequestFilters
from reservations.requests.models import Decision, Request
from reservations.requests.permits import TRADE
from reservations.requests.rules import Check
from reservations.requests.services import ordering
from reservations.requests.services.answering import AWAITING_STAFF
from reservations.requests.services.exposure import fee_for
from reservations.requests.statuses import EXPOSED, OFFERED, Status
from tariffs.rates.tariff import Estimate, Tariff


class RequestTable(tables.Table):
    assignment_ref = tables.Column("Reference", linkify=True)
    status = columns.Status()
    provider = columns.Company("provider")
    customer = columns.Company("customer")
    product_name = tables.Column("Product", order_by=("service_class", "increment"), attrs=columns.UNBROKEN)
    por = tables.Column("POR")
    pod = tables.Column("POD")
    start = columns.When()
    stop = columns.When()
    requested_mw = columns.Mw("Requested")
    granted_mw = columns.Mw("Granted")


class Requests(ListPage):
    title = "Requests"
    lead = "Newest first. A confirmed request is a reservation. POR and POD are the points of receipt and delivery."
    empty = "There are no requests yet. A customer with an executed agreement starts one with “New request”."
    model = Request
    related = ("provider", "customer")
    table_class = RequestTable
    filters = RequestFilters
    links = (Link("New request", "request-new", permits=(TRADE,)),)


class RequestView(RecordPage):
    """What a request's page and its forms can show."""

    model = Request
    record: Request

    @cached_property
    def tariff(self) -> Tariff:
        return Tariff(self.record.provider)

    @cached_property
    def decision(self) -> Decision | None:
        return disclosure.decision_for(self.actor, self.record)

    def checks(self) -> list[Check]:
        return disclosure.checks_for(self.actor, self.decision) if self.decision else []

    def estimate(self) -> Estimate | None:
        request = self.record
        if self.actor.party not in COMPANIES or request.status not in EXPOSED:
            return None
        return self.tariff.estimate(request.service(request.granted)).plus(fee_for(self.tariff, request))

    def chart(self) -> StepChart | None:
        request, decision = self.record, self.decision
        if not (request.granted or (decision and decision.elements_tested)):
            return None
        term = (request.start, request.stop)
        granted = request.granted or (decision.granted if decision else request.granted)
        label = "Recommended" if request.status in AWAITING_STAFF else "Granted"
        series = [
            Series(label, granted.steps(*term), "area"),
            Series("Requested", request.requested.steps(*term), "dashed"),
        ]
        if decision and decision.elements_tested and not request.requested.fits_within(decision.transferable):
            room = decision.transferable.capped(request.requested_mw)
            if room != granted:
                series.insert(1, Series("What fitted, hour by hour", room.steps(*term), "line"))
        return StepChart("Capacity over the term", series, *term, request.provider.zone)


class RequestPage(RequestView):
    template_name = "requests/request.html"

    def reason(self) -> str:
        return disclosure.reason_for(self.actor, self.record)

    def deadline(self) -> tuple[str, datetime] | None:
        request = self.record
        if request.status in OFFERED and request.confirm_by:
            return "It is retracted unless confirmed by", request.confirm_by
        if request.status in AWAITING_STAFF and request.answer_by:
            return "The provider's answer is due by", request.answer_by
        return None

    def may(self) -> dict[str, bool]:
        request = self.record
        trades, operates = (not request.imported and self.actor.can(permit) for permit in (TRADE, OPERATE))
        return {
            "confirm": trades and request.status in OFFERED,
            "withdraw": trades and ordering.may_withdraw(request, self.tariff),
            "answer": operates and request.status in AWAITING_STAFF,
            "offer": operates and request.status in (*AWAITING_STAFF, Status.COUNTEROFFER),
        }
