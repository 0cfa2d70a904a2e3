from django.db import migrations

from portal.database.triggers import freeze


class Migration(migrations.Migration):
    dependencies = [("credit", "0002_reviews_collateral_and_calls")]
    operations = [freeze("credit_review", "OLD.status <> 'SUBMITTED'")]
