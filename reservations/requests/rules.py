"""Whether a request is valid under a rulebook, and its time limits."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, tzinfo
from typing import Any

from portal.units.profile import MOST_MW, Profile
from portal.units.times import day_of, midnight, on_the_hour, stamp
from tariffs.rulebooks.products import Increment, ServiceClass, product_key, product_name
from tariffs.rulebooks.rules import Rulebook


@dataclass(frozen=True)
class Order:
    """What a customer asks for. It may be faulty in any way, and `validate` says how."""

    por: str
    pod: str
    source: str
    sink: str
    service_class: str
    increment: str
    start: datetime
    stop: datetime
    profile: Profile
    preconfirmed: bool = False

    @property
    def product(self) -> str:
        return product_key(self.service_class, self.increment)

    @property
    def agreement_needed(self) -> str:
        return ServiceClass.NON_FIRM if self.service_class == ServiceClass.NON_FIRM else ServiceClass.FIRM


@dataclass(frozen=True)
class Standing:
    """What the records say about an order's customer and points."""

    has_agreement: bool
    path_is_posted: bool
    transfer_fault: str


@dataclass(frozen=True)
class Check:
    """A `private` check is between the customer and the provider, and is hidden from the regional desk."""

    name: str
    passed: bool
    detail: str
    section: str
    private: bool = False


@dataclass(frozen=True)
class Judge:
    """Applies the rulebook that was in force when the order was queued."""

    rules: Rulebook
    zone: tzinfo
    order: Order
    queued_at: datetime

    def validate(self, standing: Standing) -> list[Check]:
        checks = [*self._parties(standing), self._product()]
        if checks[-1].passed:
            checks.append(self._term())
        if checks[-1].passed:
            checks += [self._timing(), self._profile()]
        return checks

    def answer_by(self) -> datetime | None:
        span = self.rules[self._key("answer")]
        return span.after(self.queued_at, self.zone) if span else None

    def confirm_by(self, offered_at: datetime) -> datetime:
        notice = self._value("short-notice")
        is_short = notice and self.queued_at >= notice.of(self.order.start, self.zone)
        limit: datetime = self._value("confirm-on-short-notice" if is_short else "confirm").after(offered_at, self.zone)
        return min(limit, self.order.stop)

    def _key(self, rule: str) -> str:
        """Some limits have a row of their own for service of exactly the shortest term (MAPP Appendix A)."""
        key = f"{self.order.product}.{rule}"
        special = self.rules.provisions.get(f"{key}-if-shortest")
        if special and special.value and self.order.stop in self._value("shortest").stops(self.order.start, self.zone):
            return f"{key}-if-shortest"
        return key

    def _value(self, rule: str) -> Any:
        return self.rules[self._key(rule)]

    def _check(self, name: str, rule: str, fault: str, otherwise: str) -> Check:
        return Check(name, not fault, fault or otherwise, self.rules.section(rule if "." in rule else self._key(rule)))

    @property
    def _name(self) -> str:
        return product_name(self.order.service_class, self.order.increment)

    def _parties(self, standing: Standing) -> Iterator[Check]:
        order, kind = self.order, f"{self.order.agreement_needed.lower()} service agreement"
        fault = "" if standing.has_agreement else f"The customer has no executed {kind} with this provider."
        yield self._check("Agreement", "requests.agreement", fault, f"An executed {kind} is in force.")
        fault = "" if standing.path_is_posted else f"The provider posts no path from {order.por} to {order.pod}."
        yield self._check("Path", "requests.points", fault, f"{order.por} to {order.pod} is a posted path.")
        if standing.path_is_posted:
            known = f"Flows are calculated from {order.source} to {order.sink}."
            yield self._check("Source and sink", "requests.points", standing.transfer_fault, known)

    def _product(self) -> Check:
        offered, key = self.rules.offers(self.order.product), f"{self.order.product}.offered"
        section = self.rules.section(key) if key in self.rules.provisions else ""
        return Check(
            "Product",
            offered,
            f"{self._name} service is {'' if offered else 'not '}offered under this tariff.",
            section,
        )

    def _term(self) -> Check:
        start, stop = self.order.start, self.order.stop
        shortest, longest = (self.rules.text(self._key(end)) for end in ("shortest", "longest"))
        if stop <= start:
            fault = "Service must stop after it starts."
        elif not all(on_the_hour(edge) for edge in (start, stop)):
            fault = "Service starts and stops on the hour."
        elif self.order.increment != Increment.HOURLY and any(
            midnight(day_of(e, self.zone), self.zone) != e for e in (start, stop)
        ):
            fault = f"{self._name} service starts and stops at 00:00 in {self.zone}."
        elif stop < min(self._value("shortest").stops(start, self.zone)):
            fault = f"{self._name} service lasts at least {shortest}."
        elif stop > max(self._value("longest").stops(start, self.zone)):
            fault = f"{self._name} service lasts at most {longest}."
        else:
            fault = ""
        return self._check("Term", "shortest", fault, f"The term is at least {shortest} and at most {longest}.")

    def _timing(self) -> Check:
        earliest, latest = self._value("earliest"), self._value("latest").of(self.order.start, self.zone)
        if earliest and self.queued_at < (opens := earliest.of(self.order.start, self.zone)):
            fault = f"Too early: requests for this service open at {self._limit(opens, 'earliest')}."
            return self._check("Timing", "earliest", fault, "")
        fault = (
            f"Too late: requests for this service closed at {self._limit(latest, 'latest')}."
            if self.queued_at > latest
            else ""
        )
        return self._check(
            "Timing", "latest", fault, f"Requests for this service close at {self._limit(latest, 'latest')}."
        )

    def _limit(self, moment: datetime, rule: str) -> str:
        return f"{stamp(moment, self.zone)} ({self.rules.text(self._key(rule))} it starts)"

    def _profile(self) -> Check:
        order, profile = self.order, self.order.profile
        varies = profile != Profile.flat(order.start, order.stop, profile.peak_mw)
        if not profile or not all(1 <= segment.mw <= MOST_MW for segment in profile):
            fault = f"Capacity must be from 1 to {MOST_MW:,} MW."
        elif profile.start < order.start or profile.stop > order.stop:
            fault = "The profile reaches outside the term."
        elif not all(on_the_hour(start) and on_the_hour(stop) for start, stop, _ in profile):
            fault = "The profile may change only on the hour."
        elif varies and not self._value("profile"):
            fault = f"{self._name} service has the same MW throughout its term."
        else:
            fault = ""
        return self._check(
            "Profile", "profile", fault, "The MW may vary by hour." if varies else "The MW are constant."
        )
