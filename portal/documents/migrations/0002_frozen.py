from django.db import migrations

from portal.database.triggers import freeze


class Migration(migrations.Migration):
    dependencies = [("documents", "0001_initial")]
    operations = [freeze("documents_document", "OLD.sha256 <> ''")]
