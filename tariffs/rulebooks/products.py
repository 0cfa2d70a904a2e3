"""The kinds of service that a tariff can offer."""

from enum import StrEnum


class Increment(StrEnum):
    HOURLY = "HOURLY"
    DAILY = "DAILY"
    WEEKLY = "WEEKLY"
    MONTHLY = "MONTHLY"
    YEARLY = "YEARLY"


class ServiceClass(StrEnum):
    FIRM = "FIRM"
    NON_FIRM = "NON-FIRM"
    SECONDARY = "SECONDARY"


def product_key(service_class: str, increment: str) -> str:
    return f"{service_class}-{increment}".lower()


def product_name(service_class: str, increment: str) -> str:
    return f"{increment} {service_class}".capitalize()


def choices(kind: type[StrEnum]) -> list[tuple[str, str]]:
    return [(member.value, member.capitalize()) for member in kind]


PRODUCTS = [(ServiceClass.FIRM, increment) for increment in Increment] + [
    (ServiceClass.NON_FIRM, increment) for increment in Increment if increment != Increment.YEARLY
]
