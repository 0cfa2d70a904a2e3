from django.db import migrations

from portal.database.triggers import freeze

BALANCED = """
CREATE FUNCTION ledger_balanced() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    IF (SELECT sum(amount) FROM ledger_posting WHERE entry_id = NEW.entry_id) <> 0 THEN
        RAISE integrity_constraint_violation USING MESSAGE = 'The postings of an entry must sum to zero.';
    END IF;
    RETURN NULL;
END $$;
CREATE CONSTRAINT TRIGGER balanced AFTER INSERT ON ledger_posting DEFERRABLE INITIALLY DEFERRED
FOR EACH ROW EXECUTE FUNCTION ledger_balanced();
"""


class Migration(migrations.Migration):
    dependencies = [("ledger", "0001_initial")]
    operations = [
        freeze("ledger_entry"),
        freeze("ledger_posting"),
        migrations.RunSQL(BALANCED, "DROP FUNCTION ledger_balanced CASCADE"),
    ]
