"""Every rule that a rulebook can state: its name, its meaning, and how its value is written."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from portal.errors import Refusal
from tariffs.rulebooks.products import PRODUCTS, Increment, ServiceClass, product_key, product_name
from tariffs.rulebooks.spans import Lead, Span, Term

WEEKDAYS = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"]


@dataclass(frozen=True)
class Rule:
    """A rule without a default may be left blank, which sets no limit. One without `read` only carries a citation."""

    label: str
    read: Callable[[str], Any] | None = None
    default: str = ""


def yes_or_no(text: str) -> bool:
    return one_of("yes", "no")(text) == "yes"


def one_of(*options: str) -> Callable[[str], str]:
    def read(text: str) -> str:
        for option in options:
            if option.lower() == text.lower():
                return option
        raise Refusal(f"Write {' or '.join(options)}.")

    return read


def whole(least: int, most: int) -> Callable[[str], int]:
    def read(text: str) -> int:
        if not re.fullmatch(r"[0-9]{1,9}", text) or not least <= int(text) <= most:
            raise Refusal(f"Write a whole number from {least:,} to {most:,}.")
        return int(text)

    return read


def amount(text: str) -> Decimal:
    if not re.fullmatch(r"\$?([0-9]{1,12}|[0-9]{1,3}(,[0-9]{3}){1,3})(\.[0-9]{1,2})?", text):
        raise Refusal("Write an amount in dollars, such as $100.")
    return Decimal(re.sub("[$,]", "", text))


def weekdays(text: str) -> range:
    first, _, last = text.lower().partition(" to ")
    if first not in WEEKDAYS or last not in WEEKDAYS[WEEKDAYS.index(first) :]:
        raise Refusal("Write days such as Monday to Friday.")
    return range(WEEKDAYS.index(first), WEEKDAYS.index(last) + 1)


def hours_ending(text: str) -> range:
    """The clock hours at which the named hours begin."""
    found = re.fullmatch(r"([0-9]{1,2}) to ([0-9]{1,2})", text)
    if not found or not 1 <= int(found[1]) <= int(found[2]) <= 24:
        raise Refusal("Write hours ending such as 07 to 22.")
    return range(int(found[1]) - 1, int(found[2]))


GENERAL: dict[str, dict[str, Rule]] = {
    "requests": {
        "agreement": Rule("An executed service agreement comes first"),
        "points": Rule("Paths, sources and sinks must be posted"),
        "capacity": Rule("Requests are tested against flowgate AFC and path ATC"),
        "retraction": Rule("An offer that is not confirmed in time is retracted"),
        "credit-check": Rule("Requests must fit within the customer's credit", yes_or_no, "yes"),
        "partial-service": Rule("Less than was asked for may be offered", yes_or_no, "yes"),
        "withdraw-preconfirmed": Rule("A pre-confirmed request may be withdrawn", yes_or_no, "yes"),
    },
    "credit": {"exposure-months": Rule("Months of unbilled service that count as exposure", whole(1, 120), "3")},
    "peak": {
        "days": Rule("Peak days, NERC holidays aside", weekdays, "Monday to Friday"),
        "hours": Rule("Peak hours, as hours ending", hours_ending, "07 to 22"),
    },
    "rates": {
        "method": Rule("Service is priced by zone, or by path and owner", one_of("zone", "owner"), "zone"),
        "caps": Rule("Hours cost at most a day, and days at most a week", yes_or_no, "no"),
        "scheduling": Rule("Schedule 1: scheduling, system control and dispatch"),
        "firm": Rule("Schedule 7: firm point-to-point service"),
        "non-firm": Rule("Schedule 8: non-firm point-to-point service"),
        "hours-in-month": Rule("Divisor from a monthly path rate to an hourly one", whole(1, 744), "730"),
    },
    "divisors": {
        "monthly": Rule("Yearly rate to monthly", whole(1, 9999), "12"),
        "weekly": Rule("Yearly rate to weekly", whole(1, 9999), "52"),
        "daily-on": Rule("Yearly rate to on-peak daily", whole(1, 9999), "260"),
        "daily-off": Rule("Yearly rate to off-peak daily", whole(1, 9999), "365"),
        "hourly-on": Rule("Yearly rate to on-peak hourly", whole(1, 9999), "4160"),
        "hourly-off": Rule("Yearly rate to off-peak hourly", whole(1, 9999), "8760"),
    },
    "billing": {
        "payment-within": Rule("An invoice is due after", Span.read, "20 days"),
        "corrections": Rule("A final invoice stays, and is corrected on the next"),
    },
}
GROUP_TITLES = {
    "requests": "Requests",
    "credit": "Credit",
    "peak": "Peak calendar",
    "rates": "Rates",
    "divisors": "Divisors for rates that are not stated",
    "billing": "Billing",
} | {product_key(*product): product_name(*product) for product in PRODUCTS}

TERMS = {
    Increment.HOURLY: ("1 hour", "1 week"),
    Increment.DAILY: ("1 day", "6 days"),
    Increment.WEEKLY: ("7 days", "29 days"),
    Increment.MONTHLY: ("1 month or 30 days", "12 months"),
    Increment.YEARLY: ("1 year", "50 years"),
}


def _product_rules(service_class: ServiceClass, increment: Increment) -> dict[str, Rule]:
    shortest, longest = TERMS[increment]
    path_rate = "FIRM" if service_class == ServiceClass.FIRM else "HNF" if increment == Increment.HOURLY else "RNF"
    return {
        "offered": Rule("Offered", yes_or_no, "no"),
        "automatic": Rule("Decided without staff", yes_or_no, "no"),
        "profile": Rule("MW may vary by hour", yes_or_no, "no"),
        "shortest": Rule("Shortest term", Term.read, shortest),
        "longest": Rule("Longest term", Term.read, longest),
        "earliest": Rule("Request no earlier than", Lead.read),
        "earliest-if-shortest": Rule("Earliest, for exactly the shortest term", Lead.read),
        "latest": Rule("Request no later than", Lead.read, "1 second before"),
        "latest-if-shortest": Rule("Latest, for exactly the shortest term", Lead.read),
        "answer": Rule("Provider answers within", Span.read),
        "answer-if-shortest": Rule("Answer, for exactly the shortest term", Span.read),
        "confirm": Rule("Customer confirms within", Span.read, "24 hours"),
        "short-notice": Rule("Short notice begins", Lead.read),
        "confirm-on-short-notice": Rule("Confirm, on short notice", Span.read),
        "application-fee": Rule("Application fee", amount, "$0"),
        "path-rate": Rule("Path rate that applies", one_of("FIRM", "RNF", "HNF"), path_rate),
    }


GROUPS = {**{product_key(*product): _product_rules(*product) for product in PRODUCTS}, **GENERAL}
RULES = {f"{group}.{name}": rule for group, rules in GROUPS.items() for name, rule in rules.items()}
