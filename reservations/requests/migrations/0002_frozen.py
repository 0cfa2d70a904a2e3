from django.db import migrations

from portal.database.triggers import freeze


class Migration(migrations.Migration):
    dependencies = [("requests", "0001_initial")]
    operations = [freeze("requests_decision")]
