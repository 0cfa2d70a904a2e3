"""Named locks that last until the transaction ends. docs/architecture.md gives the order in which to take them."""

from zlib import crc32

from django.db import connection

# Providers share flowgates, so one lock guards all capacity and everything that it is calculated from.
REGION = "region"


def take(name: str, *, shared: bool = False) -> None:
    if not connection.in_atomic_block:
        raise RuntimeError(f"The {name} lock would be released at once outside a transaction.")
    function = "pg_advisory_xact_lock_shared" if shared else "pg_advisory_xact_lock"
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {function}(%s)", [crc32(f"wheelage {name}".encode())])
