"""What is priced, and what pricing gives."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date, datetime, tzinfo
from decimal import Decimal
from fractions import Fraction

from portal.units.money import dollars, figure, rounded, unit_price
from portal.units.profile import Profile
from portal.units.times import DAY, day_of, days_touched, midnight, stamp
from tariffs.rates.card import OFF, ON, Rate, RateCard
from tariffs.rulebooks.products import product_key
from tariffs.rulebooks.rules import Rulebook

CODE_NAMES = {
    "S1": "Schedule 1, scheduling",
    "S7": "Schedule 7, firm service",
    "S8": "Schedule 8, non-firm service",
    "DEMAND": "Demand charges",
    "APPLICATION": "Application fees",
}
PERIOD_NAMES = {ON: ", on-peak", OFF: ", off-peak", "": ""}


@dataclass(frozen=True)
class Service:
    """`delivery_zone` is blank outside the region. Months of monthly service are counted from `term_start`."""

    service_class: str
    increment: str
    por: str
    pod: str
    delivery_zone: str
    term_start: datetime
    profile: Profile

    @property
    def product(self) -> str:
        return product_key(self.service_class, self.increment)


@dataclass(frozen=True)
class Charge:
    """One line of a quote or an invoice, with all that is needed to check it."""

    code: str
    description: str
    amount: Decimal
    section: str
    working: str
    quantity: Decimal = Decimal(1)
    unit: str = ""
    rate: Decimal | None = None
    divisor: int = 1
    rate_version: str = ""
    collector: str = ""


@dataclass(frozen=True)
class Use:
    """An exact quantity of service at one rate. `basis` says how it was counted."""

    rate: Rate
    quantity: Fraction
    unit: str
    basis: str
    period: str = ""

    @property
    def cost(self) -> Fraction:
        return self.rate.times(self.quantity)


@dataclass(frozen=True)
class Terms:
    """The tariff as it stands for the month being priced."""

    rules: Rulebook
    card: RateCard
    zone: tzinfo

    def days(self, profile: Profile) -> Iterator[tuple[date, Profile]]:
        for day in days_touched(profile.start, profile.stop, self.zone) if profile else ():
            if part := profile.between(midnight(day, self.zone), midnight(day + DAY, self.zone)):
                yield day, part

    def stretches(self, profile: Profile) -> Iterator[tuple[date, Profile]]:
        """The profile, cut wherever one of the provider's rates changes."""
        if not profile:
            return
        first, last = day_of(profile.start, self.zone), day_of(profile.stop, self.zone)
        days = [first, *(day for day in self.card.change_days if first < day <= last)]
        for day, next_day in zip(days, [*days[1:], last + DAY], strict=True):
            if part := profile.between(midnight(day, self.zone), midnight(next_day, self.zone)):
                yield day, part

    def mwh_by_period(self, day: date, part: Profile) -> Iterator[tuple[str, int]]:
        on_peak = part.between(*self.rules.peak_window(day, self.zone)).mwh
        return ((period, mwh) for period, mwh in ((ON, on_peak), (OFF, part.mwh - on_peak)) if mwh)

    def lines(self, uses: Iterable[Use], code: str, name: str, section: str, collector: str = "") -> Iterator[Charge]:
        """One line for each rate, rounded once."""
        groups: dict[tuple[Rate, str, str], list[Use]] = {}
        for use in uses:
            groups.setdefault((use.rate, use.unit, use.period), []).append(use)
        for (rate, unit, period), group in groups.items():
            quantity = sum((use.quantity for use in group), Fraction())
            amount = rounded(rate.times(quantity))
            price = unit_price(rate.posted.amount) + (f" ÷ {rate.divisor:,}" if rate.divisor != 1 else "")
            bases = "; ".join(use.basis for use in group)
            yield Charge(
                code=code,
                description=name + PERIOD_NAMES[period],
                amount=amount,
                section=section,
                working=f"{bases}. {figure(quantity, 6)} {unit} × {price} = {dollars(amount)}.",
                quantity=rounded(quantity, 6),
                unit=unit,
                rate=rate.posted.amount,
                divisor=rate.divisor,
                rate_version=self.version_of(rate),
                collector=collector,
            )

    def version_of(self, rate: Rate) -> str:
        posted = rate.posted
        return f"{posted.name}, effective {posted.effective}, recorded {stamp(posted.recorded_at, self.zone)}"
