"""Rate limits that all processes share. Counting is one statement on a table that is never flushed to disk."""

from datetime import timedelta

from django.db.backends.base.base import BaseDatabaseWrapper

from portal.units import clock

COUNT = """
    INSERT INTO tenancy_usage AS usage (key, count, until) VALUES (%(key)s, 1, %(until)s)
    ON CONFLICT (key) DO UPDATE SET
        count = CASE WHEN usage.until > %(now)s THEN usage.count + 1 ELSE 1 END,
        until = CASE WHEN usage.until > %(now)s THEN usage.until ELSE %(until)s END
    RETURNING count, until
"""


def use(database: BaseDatabaseWrapper, key: str, most: int, period: timedelta) -> timedelta | None:
    """Count one use, and say how long to wait if it is one too many. A period begins with its first use."""
    now = clock.now()
    with database.cursor() as cursor:
        cursor.execute(COUNT, {"key": key, "now": now, "until": now + period})
        count, until = cursor.fetchone()
    return until - now if count > most else None


def forget(database: BaseDatabaseWrapper, key: str) -> None:
    with database.cursor() as cursor:
        cursor.execute("DELETE FROM tenancy_usage WHERE key = %s", [key])
