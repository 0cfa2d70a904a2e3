"""The customer's side: a quote, a request, and its confirmation or withdrawal."""

from dataclasses import dataclass

from django.db import transaction

from portal.audit import trail
from portal.errors import Refusal
from portal.jobs.doorbell import ring
from portal.tenancy.actors import Actor
from portal.tenancy.models import Provider
from portal.tenancy.numbering import next_number
from portal.tenancy.walls import across_walls
from portal.units import clock
from portal.units.times import stamp
from reservations.capacity import books
from reservations.grid.lookups import path_between
from reservations.requests.models import Request
from reservations.requests.permits import TRADE
from reservations.requests.rules import Check, Judge, Order
from reservations.requests.services.assessment import validate
from reservations.requests.services.desk import at_desk
from reservations.requests.services.transition import transition
from reservations.requests.statuses import CUSTOMER_MOVES, OFFERED, PENDING, Status
from reservations.requests.tasks import work_queue
from tariffs.rates.charges import Service
from tariffs.rates.rules import application_fee
from tariffs.rates.tariff import Estimate, Tariff

FIRST_REF = 7_000_000
NEEDED_TO_PRICE = {"Path", "Product", "Term", "Profile"}


@dataclass(frozen=True)
class Quote:
    """`faults` are what would make the request INVALID. Some of them leave nothing to price."""

    faults: list[Check]
    estimate: Estimate | None


def quote(actor: Actor, provider: Provider, order: Order) -> Quote:
    actor.require(TRADE)
    assert actor.customer
    tariff, path = Tariff(provider), path_between(provider, order.por, order.pod)
    judge = Judge(tariff.rules.at(clock.now()), tariff.zone, order, clock.now())
    with books.reading() as region:
        checks = validate(judge, region.network, provider.pk, actor.customer.pk, path)
    faults = [check for check in checks if not check.passed]
    if path is None or any(fault.name in NEEDED_TO_PRICE for fault in faults):
        return Quote(faults, None)
    service = Service(
        order.service_class, order.increment, order.por, order.pod, path.pod.zone, order.start, order.profile
    )
    return Quote(faults, tariff.estimate(service).plus(application_fee(judge.rules, order.product, provider.code)))


@transaction.atomic
def submit(actor: Actor, provider: Provider, order: Order) -> Request:
    """Queue the order as it is. If it is faulty, the evaluation will say how."""
    actor.require(TRADE)
    assert actor.customer
    request = Request.objects.create(
        assignment_ref=_next_ref(),
        queued_at=clock.now(),
        provider=provider,
        customer=actor.customer,
        path=path_between(provider, order.por, order.pod),
        por=order.por,
        pod=order.pod,
        source=order.source,
        sink=order.sink,
        service_class=order.service_class,
        increment=order.increment,
        start=order.start,
        stop=order.stop,
        requested=order.profile,
        requested_mw=order.profile.peak_mw,
        preconfirmed=order.preconfirmed,
    )
    trail.record(actor, request, "request.queued", f"{Status.QUEUED}. {request.summary}.")
    ring(work_queue)
    return request


@across_walls()
def _next_ref() -> str:
    """Drawing a number holds other submissions back until this one commits, so ids follow the queue's order."""
    while Request.objects.filter(assignment_ref=(ref := str(FIRST_REF + next_number("requests")))).exists():
        pass
    return ref


def confirm(actor: Actor, request: Request) -> Request:
    actor.require(TRADE, on=request)
    with at_desk() as desk:
        request = desk.current(request)
        request.check_is_ours()
        if request.status in OFFERED and request.confirm_by and request.confirm_by <= clock.now():
            raise Refusal(f"The time to confirm ran out at {stamp(request.confirm_by, request.provider.zone)}.")
        transition(
            actor, request, Status.CONFIRMED, CUSTOMER_MOVES, f"The customer confirmed {request.granted_mw:,} MW."
        )
        return request


def may_withdraw(request: Request, tariff: Tariff) -> bool:
    if request.preconfirmed and request.status != Status.COUNTEROFFER:
        return request.status in PENDING and tariff.rules.at(request.queued_at)["requests.withdraw-preconfirmed"]
    return request.status in PENDING


def withdraw(actor: Actor, request: Request) -> Request:
    actor.require(TRADE, on=request)
    with at_desk() as desk:
        request = desk.current(request)
        request.check_is_ours()
        if request.status in PENDING and not may_withdraw(request, desk.tariff(request)):
            section = desk.judge(request).rules.section("requests.withdraw-preconfirmed")
            raise Refusal(f"A pre-confirmed request cannot be withdrawn unless it is counteroffered ({section}).")
        transition(actor, request, Status.WITHDRAWN, CUSTOMER_MOVES, "The customer withdrew it.")
        return request
