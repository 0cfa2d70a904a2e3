"""Migration steps that make the database itself keep what was issued."""

from django.db.migrations import RunSQL


def freeze(table: str, when: str = "TRUE", events: str = "UPDATE OR DELETE") -> RunSQL:
    """Refuse `events` on the rows of `table` that meet the SQL condition `when`."""
    return RunSQL(
        f"""
        CREATE FUNCTION {table}_frozen() RETURNS trigger LANGUAGE plpgsql AS $$
        BEGIN
            IF {when} THEN
                RAISE integrity_constraint_violation USING MESSAGE = 'This row of {table} is final.';
            END IF;
            RETURN CASE TG_OP WHEN 'DELETE' THEN OLD ELSE NEW END;
        END $$;
        CREATE TRIGGER frozen BEFORE {events} ON {table} FOR EACH ROW EXECUTE FUNCTION {table}_frozen();
        """,
        f"DROP FUNCTION {table}_frozen CASCADE",
    )
