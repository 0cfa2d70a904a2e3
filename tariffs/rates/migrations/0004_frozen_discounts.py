from django.db import migrations

from portal.database.triggers import freeze

ANYTHING_BUT_ITS_WITHDRAWAL = (
    "TG_OP = 'DELETE' OR OLD.withdrawn_at IS NOT NULL "
    "OR to_jsonb(NEW) - 'withdrawn_at' <> to_jsonb(OLD) - 'withdrawn_at'"
)


class Migration(migrations.Migration):
    dependencies = [("rates", "0003_discounts")]
    operations = [freeze("rates_discount", ANYTHING_BUT_ITS_WITHDRAWAL)]
