from django.db import migrations

from portal.database.triggers import freeze


class Migration(migrations.Migration):
    dependencies = [("agreements", "0001_initial")]
    operations = [
        freeze("agreements_agreement", "OLD.status = 'EXECUTED' AND OLD.text <> ''"),
        freeze("agreements_signature"),
    ]
