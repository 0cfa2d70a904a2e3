"""Taking a reservation away, with all that was made from it. The caller has checked who may, and on what ground."""

from portal.audit import trail
from portal.tenancy.actors import SYSTEM, Actor
from portal.units import clock
from portal.units.profile import Profile
from portal.units.times import hour_number, hour_start
from reservations.capacity import services as capacity
from reservations.requests.kinds import REDUCING, RequestType
from reservations.requests.models import Request
from reservations.requests.services import holding
from reservations.requests.services.desk import Desk
from reservations.requests.services.transition import transition
from reservations.requests.statuses import HOLDING, SELLER_MOVES, Status


def annul(desk: Desk, actor: Actor, request: Request, reason: str, section: str) -> None:
    # A resale stays on its parent's path, but for what its buyer has moved.
    freed = request.granted if request.is_firm_redirect else request.moved
    _end(desk, actor, request, reason, section)
    if request.is_firm_redirect or request.request_type == RequestType.RESALE:
        _return_what_fits(desk, desk.parent(request), request, freed)


def _end(desk: Desk, actor: Actor, request: Request, reason: str, section: str) -> None:
    matches = holding.contests_of(request).values("match")
    children = Request.objects.filter(related=request, request_type__in=REDUCING) | Request.objects.filter(
        pk__in=matches
    )
    dependants = list(children.filter(status__in=HOLDING).order_by("id"))
    status = Status.ANNULLED if request.status == Status.CONFIRMED else Status.SUPERSEDED
    # A match goes first: once its contest is closed it would hold capacity of its own.
    for match in (other for other in dependants if other.request_type == RequestType.MATCHING):
        _end(desk, SYSTEM, desk.current(match), f"Request {request.assignment_ref} was annulled.", section)
    transition(actor, request, status, SELLER_MOVES, reason, section)
    for child in (other for other in dependants if other.request_type != RequestType.MATCHING):
        _end(desk, SYSTEM, desk.current(child), f"Its parent, {request.assignment_ref}, was annulled.", section)


def _return_what_fits(desk: Desk, parent: Request, child: Request, freed: Profile) -> None:
    """The parent's capacity was freed when a redirect was confirmed, and may have been sold since."""
    held = parent.claim.minus(parent.moved).between(hour_start(hour_number(clock.now())), child.stop)
    if not parent.claim or not held:
        return
    with desk.books.without(parent.holder):
        room = capacity.fit(desk.books, parent.transfer, held, firm=parent.is_firm).transferable
    if lost := held.minus(room).positive().lesser(freed):
        parent.forfeited = Profile.total([parent.forfeited, lost])
        holding.reduce(desk, parent)
        note = f"Up to {lost.peak_mw:,} MW of request {child.assignment_ref} had been sold, and cannot be returned."
        trail.record(SYSTEM, parent, "request.reduced", f"{note} They are no longer billed.")
