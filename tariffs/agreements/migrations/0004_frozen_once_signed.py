from django.db import migrations

from portal.database.triggers import freeze

CONCLUDED = "('EXECUTED', 'UNEXECUTED', 'SUPERSEDED', 'TERMINATED')"
LATER_EVENTS = "ARRAY['status', 'last_day', 'ends_as', 'reason', 'non_conforming']"
TERMS = "({0}.text, {0}.wording, {0}.particulars, {0}.service, {0}.provider_id, {0}.customer_id, {0}.amends_id)"

# A text never changes once it is drawn up. Once it binds, only its end and its conformity may be recorded.
AGREEMENT_IS_FINAL = f"""
    (OLD.text <> '' AND (TG_OP = 'DELETE' OR {TERMS.format("OLD")} IS DISTINCT FROM {TERMS.format("NEW")}))
    OR ((OLD.text <> '' OR OLD.scan_id IS NOT NULL) AND OLD.status IN {CONCLUDED} AND (
        TG_OP = 'DELETE'
        OR OLD.status IN ('SUPERSEDED', 'TERMINATED')
        OR NEW.status NOT IN (OLD.status, 'SUPERSEDED', 'TERMINATED')
        OR to_jsonb(OLD) - {LATER_EVENTS} <> to_jsonb(NEW) - {LATER_EVENTS}
    ))
"""
SIGNATURE_IS_FINAL = """
    TG_OP <> 'INSERT' OR NOT EXISTS (
        SELECT FROM agreements_agreement WHERE id = NEW.agreement_id AND status IN ('UNSIGNED', 'SIGNED')
    )
"""
SNAPSHOT_LETTERHEADS = """
    UPDATE agreements_agreement SET executed_on = effective, letterhead = jsonb_build_object(
        'name', p.name,
        'time_zone', p.time_zone,
        'address_lines', array_remove(
            ARRAY[p.address::text, concat_ws(', ', nullif(p.city, ''), nullif(trim(p.state || ' ' || p.zip), ''))], ''
        )
    )
    FROM tenancy_provider p WHERE p.id = provider_id AND document_id IS NOT NULL
"""


def undo(step: migrations.RunSQL) -> migrations.RunSQL:
    assert step.reverse_sql
    return migrations.RunSQL(step.reverse_sql, step.sql)


class Migration(migrations.Migration):
    dependencies = [("agreements", "0003_applications_templates_and_amendments")]
    operations = [
        undo(freeze("agreements_agreement", "OLD.status = 'EXECUTED' AND OLD.text <> ''")),
        undo(freeze("agreements_signature")),
        migrations.RunSQL(SNAPSHOT_LETTERHEADS, migrations.RunSQL.noop),
        freeze("agreements_agreement", AGREEMENT_IS_FINAL),
        freeze("agreements_signature", SIGNATURE_IS_FINAL, "INSERT OR UPDATE OR DELETE"),
    ]
