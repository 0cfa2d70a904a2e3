"""The one source of the present time, which a replay can move."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import UTC, datetime

_fixed: ContextVar[datetime | None] = ContextVar("fixed_time", default=None)


def system_time() -> datetime:
    return datetime.now(UTC)


def now() -> datetime:
    return _fixed.get() or system_time()


@contextmanager
def at(moment: datetime) -> Iterator[None]:
    token = _fixed.set(moment.astimezone(UTC))
    try:
        yield
    finally:
        _fixed.reset(token)
