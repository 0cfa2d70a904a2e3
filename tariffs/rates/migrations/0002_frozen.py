from django.db import migrations

from portal.database.triggers import freeze


class Migration(migrations.Migration):
    dependencies = [("rates", "0001_initial")]
    operations = [freeze("rates_zonerate"), freeze("rates_pathrate")]
