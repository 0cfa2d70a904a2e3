import django.db.models.deletion
from django.db import migrations, models

import portal.units.clock
from portal.database.triggers import freeze


class Migration(migrations.Migration):
    dependencies = [
        ("documents", "0002_frozen"),
        ("tenancy", "0002_cache_table"),
    ]

    operations = [
        migrations.CreateModel(
            name="Attachment",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("owner", models.CharField(db_index=True, max_length=80)),
                ("label", models.CharField(blank=True, max_length=120)),
                ("filename", models.CharField(max_length=200)),
                ("content_type", models.CharField(max_length=100)),
                ("size", models.PositiveIntegerField(help_text="In bytes.")),
                ("sha256", models.CharField(db_index=True, max_length=64)),
                ("content", models.BinaryField()),
                ("uploaded_by", models.CharField(max_length=255)),
                ("uploaded_at", models.DateTimeField(default=portal.units.clock.now)),
                (
                    "customer",
                    models.ForeignKey(
                        null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="tenancy.customer"
                    ),
                ),
                (
                    "provider",
                    models.ForeignKey(
                        null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="tenancy.provider"
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        freeze("documents_attachment", events="UPDATE"),
    ]
