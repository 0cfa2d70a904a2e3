import django.db.models.deletion
from django.db import migrations, models

import portal.units.clock


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("tenancy", "0002_cache_table"),
    ]

    operations = [
        migrations.CreateModel(
            name="Notice",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("RULES", "Rule change"),
                            ("RATES", "Rate change"),
                            ("DISCOUNT", "Discount"),
                            ("DISCRETION", "Use of discretion"),
                            ("REVIEW", "Review"),
                            ("ERROR", "Error"),
                            ("EMERGENCY", "Emergency"),
                            ("GENERAL", "General"),
                        ],
                        max_length=12,
                    ),
                ),
                ("title", models.CharField(max_length=200)),
                ("body", models.TextField(blank=True)),
                ("posted_at", models.DateTimeField(default=portal.units.clock.now)),
                (
                    "provider",
                    models.ForeignKey(
                        null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="tenancy.provider"
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="Update",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("text", models.TextField()),
                ("posted_at", models.DateTimeField(default=portal.units.clock.now)),
                (
                    "notice",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="updates", to="notices.notice"
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
    ]
