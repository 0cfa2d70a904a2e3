from django.db import migrations

from portal.database.triggers import freeze


class Migration(migrations.Migration):
    dependencies = [("rulebooks", "0002_drafts_and_approval")]
    operations = [freeze("rulebooks_revision"), freeze("rulebooks_draft", "OLD.status IN ('APPROVED', 'DISCARDED')")]
