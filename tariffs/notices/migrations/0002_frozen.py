from django.db import migrations

from portal.database.triggers import freeze


class Migration(migrations.Migration):
    dependencies = [("notices", "0001_initial")]
    operations = [freeze("notices_notice"), freeze("notices_update")]
