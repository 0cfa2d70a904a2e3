"""The setting in which requests change: one transaction, under the regional lock, across the walls."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from django.db.models import QuerySet

from portal.tenancy.walls import across_walls
from reservations.capacity import books
from reservations.capacity.books import Books
from reservations.requests.models import Request
from reservations.requests.rules.timing import Limits
from tariffs.credit.models import Account
from tariffs.credit.services import locked_account
from tariffs.rates.tariff import Tariff


class Desk:
    """Keeps what a batch of requests would otherwise read again and again."""

    def __init__(self, region: Books) -> None:
        self.books = region
        self._tariffs: dict[int, Tariff] = {}
        self._accounts: dict[tuple[int, int], Account] = {}

    def requests(self) -> QuerySet[Request]:
        return Request.objects.select_related("provider", "customer", "path__pod")

    def current(self, request: Request) -> Request:
        """The request as it stands now that the lock is held."""
        return self.requests().get(pk=request.pk)

    def parent(self, request: Request) -> Request:
        return self.requests().get(pk=request.related_id or 0)

    def tariff(self, request: Request) -> Tariff:
        if request.provider_id not in self._tariffs:
            self._tariffs[request.provider_id] = Tariff(request.provider)
        return self._tariffs[request.provider_id]

    def limits(self, request: Request) -> Limits:
        return limits_of(self.tariff(request), request)

    def account(self, request: Request) -> Account:
        key = (request.provider_id, request.customer_id)
        if key not in self._accounts:
            self._accounts[key] = locked_account(*key)
        return self._accounts[key]


def limits_of(tariff: Tariff, request: Request) -> Limits:
    return Limits(tariff.rules.at(request.queued_at), tariff.zone, request.order, request.queued_at)


_open: ContextVar[Desk | None] = ContextVar("desk", default=None)


@contextmanager
def at_desk() -> Iterator[Desk]:
    """Joins the desk that is already open, if one is.

    The books are in memory until the outermost call ends, and no savepoint covers them. So an error raised after
    a write must be allowed to leave that call.
    """
    if desk := _open.get():
        yield desk
        return
    with across_walls(), books.writing() as region:
        desk = Desk(region)
        token = _open.set(desk)
        try:
            yield desk
        finally:
            _open.reset(token)


@contextmanager
def looking() -> Iterator[Desk]:
    """A desk for questions. Nothing may be written at it."""
    with across_walls(), books.reading() as region:
        yield Desk(region)
