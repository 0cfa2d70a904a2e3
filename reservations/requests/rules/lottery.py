"""The order of requests that were submitted simultaneously (MAPP 2.13.2). Anyone with the seed can repeat it."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from hashlib import sha256


@dataclass(frozen=True)
class Entrant:
    ref: str
    customer: str
    days: int
    preconfirmed: bool


@dataclass(frozen=True)
class Placed:
    entrant: Entrant
    round: int
    ticket: str


def commitment(seed: str) -> str:
    return sha256(seed.encode()).hexdigest()


def ticket(seed: str, round_number: int, customer: str) -> str:
    return sha256(f"{seed}:{round_number}:{customer}".encode()).hexdigest()


def draw(seed: str, entrants: Iterable[Entrant]) -> list[Placed]:
    """Longer first, then pre-confirmed. Among equals each customer has one request a round, in order of ticket.

    `entrants` come in the order they were submitted, which is the order of a customer's own requests.
    """
    entered: Counter[tuple[int, bool, str]] = Counter()
    placed = []
    for entrant in entrants:
        key = (entrant.days, entrant.preconfirmed, entrant.customer)
        entered[key] += 1
        placed.append(Placed(entrant, entered[key], ticket(seed, entered[key], entrant.customer)))
    return sorted(placed, key=lambda one: (-one.entrant.days, not one.entrant.preconfirmed, one.round, one.ticket))
