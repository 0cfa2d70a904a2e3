"""Every rule that a rulebook can state: its name, its meaning, and how its value is written."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from portal.errors import Refusal
from tariffs.rulebooks.products import FIRM_CLASSES, PRODUCTS, Increment, ServiceClass, product_key, product_name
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


def time_frames(text: str) -> list[tuple[int, Span]]:
    """Days of notice, the most first, each with the time allowed."""
    frames = [re.fullmatch(r"([0-9]{1,4}) days?: (.+)", frame.strip()) for frame in text.split(";")]
    read = sorted(((int(found[1]), Span.read(found[2])) for found in frames if found), key=lambda frame: -frame[0])
    if len(read) < len(frames) or read[-1][0]:
        raise Refusal(
            "Write pairs of notice and time allowed, down to 0 days, such as 7 days: 4 days; 0 days: 12 hours."
        )
    return read


GENERAL: dict[str, dict[str, Rule]] = {
    "requests": {
        "agreement": Rule("An executed service agreement comes first"),
        "points": Rule("Paths, sources and sinks must be posted"),
        "capacity": Rule("Requests are tested against flowgate AFC and path ATC"),
        "retraction": Rule("An offer that is not confirmed in time is retracted"),
        "credit-check": Rule("Requests must fit within the customer's credit", yes_or_no, "yes"),
        "partial-service": Rule("Less than was asked for may be offered", yes_or_no, "yes"),
        "partial-period": Rule("Part of the term is offered when nothing fits throughout", yes_or_no, "no"),
        "withdraw-preconfirmed": Rule("A pre-confirmed request may be withdrawn", yes_or_no, "yes"),
        "coordinator-acts": Rule("The regional coordinator may invalidate and annul", yes_or_no, "no"),
    },
    "waivers": {
        "emergency": Rule("Service free of deadlines after a declared emergency", Span.read),
        "reserve-deficiency": Rule("Firm service to avoid a reserve deficiency may be late", yes_or_no, "no"),
    },
    "preemption": {
        "preconfirmed": Rule("A pre-confirmed request pre-empts unconfirmed ones", yes_or_no, "no"),
        "first-refusal": Rule("Longer service pre-empts shorter, which may match it", yes_or_no, "no"),
        "match-within": Rule("A holder matches within", Span.read, "24 hours"),
    },
    "changes": {
        "firm-redirects": Rule("Firm service may be redirected as firm", yes_or_no, "no"),
        "non-firm-redirects": Rule("Firm service may be redirected as secondary non-firm", yes_or_no, "no"),
        "resales": Rule("Service may be resold", yes_or_no, "no"),
        "firm-redirect-charge": Rule("A firm redirect pays the higher of the two rates"),
        "non-firm-redirect-charge": Rule("A non-firm redirect pays any positive difference"),
    },
    "annulment": {
        "on-request": Rule("A customer may ask for an annulment", yes_or_no, "yes"),
        "time-frames": Rule("Days confirmed before the start: time to annul without the committee", time_frames),
    },
    "review": {
        "offered": Rule("A refusal of monthly or longer firm service may be reviewed", yes_or_no, "no"),
        "ask-within": Rule("The customer asks within", Span.read, "1 business day"),
        "support-within": Rule("The customer gives its evidence within", Span.read, "2 business days"),
        "answer-within": Rule("The coordinator concludes within", Span.read, "2 business days"),
        "change-notice": Rule("Notice of a change to the calculation", Span.read, "24 hours"),
    },
    "rollover": {
        "offered": Rule("Long-term firm service has rollover rights", yes_or_no, "no"),
        "shortest": Rule("Shortest term that earns them", Term.read, "5 years"),
        "notice": Rule("Notice of renewal", Span.read, "1 year"),
    },
    "penalties": {"unreserved-use": Rule("Unreserved use, as a percentage of the firm rate", whole(100, 1000), "200")},
    "credit": {"exposure-months": Rule("Months of unbilled service that count as exposure", whole(1, 120), "3")},
    "peak": {
        "days": Rule("Peak days, NERC holidays aside", weekdays, "Monday to Friday"),
        "hours": Rule("Peak hours, as hours ending", hours_ending, "07 to 22"),
    },
    "rates": {
        "method": Rule("Service is priced by zone, or by path and owner", one_of("zone", "owner"), "zone"),
        "caps": Rule("Hours cost at most a day, and days at most a week", yes_or_no, "no"),
        "discounts": Rule("Discounts may be posted", yes_or_no, "no"),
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
    "waivers": "Waivers of the deadlines",
    "preemption": "Pre-emption",
    "changes": "Redirects and resales",
    "annulment": "Annulment",
    "review": "Review of a refusal",
    "rollover": "Rollover",
    "penalties": "Penalties",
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


CLASS_PRIORITIES = {
    ServiceClass.FIRM: 7,
    ServiceClass.NETWORK: 7,
    ServiceClass.NON_DESIGNATED: 6,
    ServiceClass.SECONDARY: 1,
}
NON_FIRM_PRIORITIES = {Increment.MONTHLY: 5, Increment.WEEKLY: 4, Increment.DAILY: 3, Increment.HOURLY: 2}


def _product_rules(service_class: ServiceClass, increment: Increment) -> dict[str, Rule]:
    shortest, longest = TERMS[increment]
    priority = CLASS_PRIORITIES.get(service_class) or NON_FIRM_PRIORITIES[increment]
    path_rate = "FIRM" if service_class in FIRM_CLASSES else "HNF" if increment == Increment.HOURLY else "RNF"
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
        "latest-during-tlr": Rule("Latest, while line loading relief is in effect", Lead.read),
        "window": Rule("Simultaneous window, from the earliest time", Span.read),
        "window-term": Rule("Term that enters the window", Term.read, longest),
        "answer": Rule("Provider answers within", Span.read),
        "answer-if-shortest": Rule("Answer, for exactly the shortest term", Span.read),
        "confirm": Rule("Customer confirms within", Span.read, "24 hours"),
        "short-notice": Rule("Short notice begins", Lead.read),
        "confirm-on-short-notice": Rule("Confirm, on short notice", Span.read),
        "priority": Rule("Curtailment priority", whole(1, 7), str(priority)),
        "conditional-until": Rule("May be pre-empted until", Lead.read),
        "schedule-by": Rule("Scheduling deadline", Lead.read),
        "application-fee": Rule("Application fee", amount, "$0"),
        "path-rate": Rule("Path rate that applies", one_of("FIRM", "RNF", "HNF"), path_rate),
    }


GROUPS = {**{product_key(*product): _product_rules(*product) for product in PRODUCTS}, **GENERAL}
RULES = {f"{group}.{name}": rule for group, rules in GROUPS.items() for name, rule in rules.items()}
