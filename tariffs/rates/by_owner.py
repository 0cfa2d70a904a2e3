"""Demand charges on reserved MWh, at each transmission owner's rate for the path (MAPP 2.19)."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from fractions import Fraction

from portal.units.profile import Profile
from portal.units.times import Month, hours_between
from tariffs.rates.charges import Charge, Service, Terms, Use

HOURLY_NON_FIRM = "HNF"
SERVICES = ["FIRM", "RNF", "HNF-ON", "HNF-OFF"]


def price(terms: Terms, service: Service, month: Month) -> list[Charge]:
    kind = terms.rules[f"{service.product}.path-rate"]
    uses: dict[str, list[Use]] = defaultdict(list)
    for day, period, mwh, basis in reserved(terms, kind, service.profile.between(*month.bounds(terms.zone))):
        rates = terms.card.by_owner(terms.rules, service.por, service.pod, f"{kind}-{period}".rstrip("-"), day)
        for collector, rate in rates.items():
            uses[collector].append(Use(rate.less(terms.discount_on(day)), Fraction(mwh), "MWh", basis, period))
    section = terms.rules.section("rates.method")
    return [
        line
        for collector in uses
        for line in terms.lines(uses[collector], "DEMAND", f"Demand charge for {collector}", section, collector)
    ]


def reserved(terms: Terms, kind: str, part: Profile) -> Iterator[tuple[date, str, int, str]]:
    if kind == HOURLY_NON_FIRM:
        for day, day_part in terms.days(part):
            for period, mwh in terms.mwh_by_period(day, day_part):
                yield day, period, mwh, f"{mwh:,} MWh on {day:%-d %b}"
        return
    for day, stretch in terms.stretches(part):
        for start, stop, mw in stretch:
            hours = hours_between(start, stop)
            yield day, "", mw * hours, f"{mw:,} MW for {hours} hours, from {day:%-d %b}"
