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
    NETWORK = "NETWORK"
    NON_DESIGNATED = "NON-DESIGNATED"


FIRM_CLASSES = (ServiceClass.FIRM, ServiceClass.NETWORK)
NETWORK_CLASSES = (ServiceClass.NETWORK, ServiceClass.NON_DESIGNATED)


def product_key(service_class: str, increment: str) -> str:
    return f"{service_class}-{increment}".lower()


def product_name(service_class: str, increment: str) -> str:
    kind = {ServiceClass.SECONDARY: " non-firm", ServiceClass.NON_DESIGNATED: " network"}.get(
        ServiceClass(service_class), ""
    )
    return f"{increment} {service_class}{kind}".capitalize()


def choices(kind: type[StrEnum]) -> list[tuple[str, str]]:
    return [(member.value, member.capitalize()) for member in kind]


SHORT_TERM = [increment for increment in Increment if increment != Increment.YEARLY]
PRODUCTS = [
    *((ServiceClass.FIRM, increment) for increment in Increment),
    *((ServiceClass.NON_FIRM, increment) for increment in SHORT_TERM),
    (ServiceClass.SECONDARY, Increment.HOURLY),
    (ServiceClass.NETWORK, Increment.YEARLY),
    *((ServiceClass.NON_DESIGNATED, increment) for increment in SHORT_TERM),
]
