"""The one way to change a request's status."""

from collections.abc import Mapping
from typing import Any

from portal.audit import trail
from portal.errors import Refusal
from portal.tenancy.actors import Actor
from portal.units.profile import Profile
from reservations.requests.models import Request
from reservations.requests.services import exposure
from reservations.requests.services.desk import at_desk
from reservations.requests.statuses import EXPOSED, HOLDING, Status


def transition(
    actor: Actor,
    request: Request,
    status: str,
    moves: Mapping[str, set[str]],
    reason: str,
    section: str = "",
    *,
    held: Profile | None = None,
    **fields: Any,
) -> None:
    """Lock, check the move against `moves`, write it with its capacity and exposure, and audit it.

    In a status that holds capacity the request holds what it was granted, unless `held` says otherwise.
    """
    with at_desk() as desk:
        before, terms_given = request.status, "granted" in fields
        if status not in moves.get(before, ()):
            raise Refusal(f"A request that is {before} cannot be {status}.")
        granted = fields.get("granted", request.granted)
        fields |= {"status": status, "reason": reason, "section": section, "granted_mw": granted.peak_mw}
        if not Request.objects.filter(pk=request.pk, status=before).update(**fields):
            raise Refusal("The request changed a moment ago. Look at it again.")
        for name, value in fields.items():
            setattr(request, name, value)
        held = (granted if held is None else held) if status in HOLDING else Profile()
        if held:
            desk.books.hold(request.holder, request.transfer, held, firm=request.is_firm)
        elif before != Status.QUEUED:
            desk.books.release(request.holder)
        if (before in EXPOSED) != (status in EXPOSED) or (status in EXPOSED and terms_given):
            exposure.post(desk.tariff(request), desk.account(request), request)
        summary = f"{status}. {reason}" + (f" ({section})" if section else "")
        trail.record(actor, request, f"request.{status.lower()}", summary, before=before, granted_mw=granted.peak_mw)
