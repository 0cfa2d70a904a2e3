from django.db import connection


def next_number(series: str) -> int:
    """The next of 1, 2, 3... Others who draw from the series wait until this transaction ends."""
    with connection.cursor() as cursor:
        cursor.execute(
            "INSERT INTO tenancy_counter (series, last) VALUES (%s, 1) "
            "ON CONFLICT (series) DO UPDATE SET last = tenancy_counter.last + 1 RETURNING last",
            [series],
        )
        return int(cursor.fetchone()[0])
