"""Working out the answer to a valid request: capacity first, then credit for what could be granted."""

from dataclasses import asdict

from portal.units import clock
from portal.units.money import ZERO, dollars, figure, percent
from portal.units.profile import Profile
from portal.units.times import day_of, stamp
from reservations.capacity import services as capacity
from reservations.capacity.rules import partial_service
from reservations.grid.models import Path
from reservations.grid.network import FLOWGATE, Network
from reservations.requests.models import Decision, Request
from reservations.requests.rules import Check, Judge, Standing
from reservations.requests.services import exposure
from reservations.requests.services.desk import Desk
from reservations.requests.statuses import Status
from tariffs.agreements.services import is_in_force


def validate(judge: Judge, network: Network, provider_id: int, customer_id: int, path: Path | None) -> list[Check]:
    order = judge.order
    has_agreement = is_in_force(provider_id, customer_id, order.agreement_needed, day_of(judge.queued_at, judge.zone))
    return judge.validate(Standing(has_agreement, path is not None, network.fault(order.source, order.sink)))


def assess(desk: Desk, request: Request, validation: list[Check], wanted: Profile | None = None) -> Decision:
    """An unsaved decision on `wanted`, which is all that was requested unless staff offer less."""
    judge, wanted = desk.judge(request), wanted or request.requested
    with desk.books.without(request.holder):
        fit = capacity.fit(desk.books, request.transfer, wanted, firm=request.is_firm)
    granted = partial_service(wanted, fit.transferable, may_vary=judge.rules[f"{judge.order.product}.profile"])
    checks = [_capacity_check(judge, fit, request)]
    if request.stop <= clock.now():
        checks, granted = [Check("Capacity", False, "The term ended before it was answered.", "")], Profile()
    if granted != request.requested and not judge.rules["requests.partial-service"]:
        granted = Profile()
    if granted and judge.rules["requests.credit-check"]:
        checks.append(_credit_check(desk, request, granted))
    status, reason, section = _outcome(judge, request, granted, checks)
    return Decision(
        request=request,
        at=clock.now(),
        status=status,
        reason=reason,
        section=section,
        granted=Profile() if status == Status.DECLINED else granted,
        transferable=fit.transferable,
        elements_tested=fit.tested,
        check_rows=[asdict(check) for check in (*validation, *checks)],
        limit_rows=[asdict(limit) for limit in fit.limits],
    )


def validation_of(request: Request) -> list[Check]:
    """The checks that a request passed when it was queued, which stand whatever has changed since."""
    checks = request.decision.checks if request.decision else []
    return [check for check in checks if check.name not in ("Capacity", "Credit")]


def _outcome(judge: Judge, request: Request, granted: Profile, checks: list[Check]) -> tuple[Status, str, str]:
    capacity_check, last = checks[0], checks[-1]
    if not granted:
        return Status.REFUSED, capacity_check.detail, capacity_check.section
    if last is not capacity_check and not last.passed:
        return Status.DECLINED, last.detail, last.section
    if granted == request.requested:
        return Status.ACCEPTED, capacity_check.detail, capacity_check.section
    offer = f"{granted.peak_mw:,} of the {request.requested_mw:,} MW requested can be granted."
    if granted != request.requested.capped(granted.peak_mw):
        offer = f"{granted.mwh:,} of the {request.requested.mwh:,} MWh requested can be granted, hour by hour."
    reason = offer if capacity_check.passed else f"{offer} {capacity_check.detail}"
    return Status.COUNTEROFFER, reason, judge.rules.section("requests.partial-service")


def _capacity_check(judge: Judge, fit: capacity.Fit, request: Request) -> Check:
    section = judge.rules.section("requests.capacity")
    if not fit.limits:
        return Check(
            "Capacity", True, "The transfer loads no flowgate by its threshold, and the path has no TTC.", section
        )
    limit = fit.limits[0]
    is_flowgate = limit.kind == FLOWGATE
    measure = f"{'firm' if request.is_firm else 'non-firm'} {'AFC' if is_flowgate else 'ATC'}"
    state = f"{limit.kind} {limit.name} has {figure(limit.available_mw)} MW of {measure}"
    state += f" in the hour from {stamp(limit.hour, judge.zone)}"
    if is_flowgate:
        state += f", and carries {percent(limit.factor)} of the transfer"
    if limit.short_mw:
        detail = f"The limit: {state}. That allows {limit.most_mw:,} MW, which is {limit.short_mw:,} MW short."
        return Check("Capacity", False, detail, section)
    return Check("Capacity", True, f"There is room throughout. At the tightest, {state}.", section)


def _credit_check(desk: Desk, request: Request, granted: Profile) -> Check:
    account, section = desk.account(request), desk.judge(request).rules.section("requests.credit-check")
    if account.bar:
        return Check("Credit", False, account.bar, section, private=True)
    estimate = exposure.unbilled(desk.tariff(request), account, request, granted)
    available = account.available
    if request.status == Status.COUNTEROFFER:
        available += sum((item.amount for item in account.items.filter(source=request.holder)), ZERO)
    detail = f"The service adds {dollars(estimate.total)} of exposure, against {dollars(available)} of available credit"
    detail += "." if estimate.total <= available else f": {dollars(estimate.total - available)} short."
    if estimate.missing:
        detail += f" Part of it could not be priced. {estimate.missing}"
    return Check("Credit", estimate.total <= available, detail, section, private=True)
