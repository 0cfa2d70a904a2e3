import django.contrib.postgres.fields
import django.db.models.deletion
from django.db import migrations, models

import portal.units.clock


class Migration(migrations.Migration):
    dependencies = [
        ("agreements", "0002_frozen"),
        ("documents", "0003_attachments"),
        ("tenancy", "0003_rate_limits_and_mail_choice"),
    ]

    operations = [
        migrations.CreateModel(
            name="Application",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("SUBMITTED", "Awaiting review"),
                            ("RETURNED", "Sent back"),
                            ("APPROVED", "Approved"),
                            ("REJECTED", "Rejected"),
                            ("WITHDRAWN", "Withdrawn"),
                        ],
                        default="SUBMITTED",
                        max_length=12,
                    ),
                ),
                (
                    "services",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.CharField(
                            choices=[
                                ("FIRM", "Firm point-to-point"),
                                ("NON-FIRM", "Non-firm point-to-point"),
                                ("NETWORK", "Network"),
                                ("RESALE", "Resale"),
                            ],
                            max_length=12,
                        ),
                        size=None,
                    ),
                ),
                (
                    "legal_form",
                    models.CharField(
                        choices=[
                            ("CORPORATION", "Corporation"),
                            ("LLC", "Limited liability company"),
                            ("PARTNERSHIP", "Partnership"),
                            ("COOPERATIVE", "Cooperative"),
                            ("PUBLIC", "Municipal, state or federal body"),
                            ("OTHER", "Other"),
                        ],
                        max_length=12,
                    ),
                ),
                ("duns", models.CharField(max_length=9, verbose_name="DUNS number")),
                ("address", models.CharField(max_length=200, verbose_name="street address")),
                ("city", models.CharField(max_length=100)),
                ("state", models.CharField(max_length=40, verbose_name="state or province")),
                ("zip", models.CharField(max_length=12, verbose_name="ZIP code")),
                ("contact_name", models.CharField(max_length=120, verbose_name="contact for notices")),
                ("contact_email", models.EmailField(max_length=254, verbose_name="contact's e-mail")),
                ("contact_phone", models.CharField(max_length=40, verbose_name="contact's phone")),
                ("billing_name", models.CharField(blank=True, max_length=120, verbose_name="billing contact")),
                ("billing_email", models.EmailField(blank=True, max_length=254, verbose_name="billing e-mail")),
                ("operations_name", models.CharField(blank=True, max_length=120, verbose_name="scheduling desk")),
                ("operations_phone", models.CharField(blank=True, max_length=40, verbose_name="24-hour phone")),
                (
                    "eligibility",
                    models.CharField(
                        choices=[
                            ("UTILITY", "Electric utility"),
                            ("MARKETER", "Power marketer"),
                            ("FEDERAL", "Federal power marketing agency"),
                            ("GENERATOR", "Generator that sells for resale"),
                            ("RETAIL", "Retail customer with unbundled access"),
                        ],
                        max_length=12,
                        verbose_name="eligible as",
                    ),
                ),
                ("eligibility_note", models.TextField(blank=True, verbose_name="grounds for eligibility")),
                ("reason", models.TextField(blank=True, help_text="What is missing, or why it was rejected.")),
                ("submitted_at", models.DateTimeField(default=portal.units.clock.now)),
                ("decided_at", models.DateTimeField(null=True)),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="Template",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "service",
                    models.CharField(
                        choices=[
                            ("FIRM", "Firm point-to-point"),
                            ("NON-FIRM", "Non-firm point-to-point"),
                            ("NETWORK", "Network"),
                            ("RESALE", "Resale"),
                            ("LONG-TERM", "Long-term firm point-to-point"),
                            ("STUDY", "Study"),
                        ],
                        max_length=12,
                    ),
                ),
                ("version", models.PositiveIntegerField()),
                ("text", models.TextField()),
                ("saved_by", models.CharField(max_length=255)),
                ("saved_at", models.DateTimeField(default=portal.units.clock.now, null=True)),
            ],
            options={
                "ordering": ["-version"],
            },
        ),
        migrations.RemoveConstraint(
            model_name="agreement",
            name="one_live_agreement",
        ),
        migrations.AddField(
            model_name="agreement",
            name="amendment",
            field=models.PositiveIntegerField(default=0, help_text="0 for the original. Amendments keep its number."),
        ),
        migrations.AddField(
            model_name="agreement",
            name="amends",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="amendments",
                to="agreements.agreement",
            ),
        ),
        migrations.AddField(
            model_name="agreement",
            name="ends_as",
            field=models.CharField(
                blank=True,
                choices=[
                    ("UNSIGNED", "Awaiting signature"),
                    ("SIGNED", "Awaiting countersignature"),
                    ("EXECUTED", "Executed"),
                    ("UNEXECUTED", "Filed unexecuted"),
                    ("SUPERSEDED", "Superseded"),
                    ("TERMINATED", "Terminated"),
                    ("REJECTED", "Rejected"),
                    ("WITHDRAWN", "Withdrawn"),
                ],
                max_length=12,
            ),
        ),
        migrations.AddField(
            model_name="agreement",
            name="executed_on",
            field=models.DateField(null=True),
        ),
        migrations.AddField(
            model_name="agreement",
            name="last_day",
            field=models.DateField(help_text="The last day in force, once it is terminated or amended.", null=True),
        ),
        migrations.AddField(
            model_name="agreement",
            name="letterhead",
            field=models.JSONField(default=dict),
        ),
        migrations.AddField(
            model_name="agreement",
            name="non_conforming",
            field=models.TextField(blank=True, help_text="How it departs from the tariff's form, if it does."),
        ),
        migrations.AddField(
            model_name="agreement",
            name="paper_signers",
            field=models.CharField(blank=True, max_length=300),
        ),
        migrations.AddField(
            model_name="agreement",
            name="particulars",
            field=models.JSONField(default=dict),
        ),
        migrations.AddField(
            model_name="agreement",
            name="scan",
            field=models.OneToOneField(
                null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="documents.attachment"
            ),
        ),
        migrations.AddField(
            model_name="agreement",
            name="wording",
            field=models.TextField(blank=True, help_text="The text before its fields were filled in."),
        ),
        migrations.AlterField(
            model_name="agreement",
            name="applied_at",
            field=models.DateTimeField(default=portal.units.clock.now, help_text="When it was drawn up or recorded."),
        ),
        migrations.AlterField(
            model_name="agreement",
            name="reason",
            field=models.TextField(blank=True, help_text="Why it was rejected, filed unexecuted or terminated."),
        ),
        migrations.AlterField(
            model_name="agreement",
            name="service",
            field=models.CharField(
                choices=[
                    ("FIRM", "Firm point-to-point"),
                    ("NON-FIRM", "Non-firm point-to-point"),
                    ("NETWORK", "Network"),
                    ("RESALE", "Resale"),
                    ("LONG-TERM", "Long-term firm point-to-point"),
                    ("STUDY", "Study"),
                ],
                max_length=12,
            ),
        ),
        migrations.AlterField(
            model_name="agreement",
            name="status",
            field=models.CharField(
                choices=[
                    ("UNSIGNED", "Awaiting signature"),
                    ("SIGNED", "Awaiting countersignature"),
                    ("EXECUTED", "Executed"),
                    ("UNEXECUTED", "Filed unexecuted"),
                    ("SUPERSEDED", "Superseded"),
                    ("TERMINATED", "Terminated"),
                    ("REJECTED", "Rejected"),
                    ("WITHDRAWN", "Withdrawn"),
                ],
                default="UNSIGNED",
                max_length=12,
            ),
        ),
        migrations.AddField(
            model_name="application",
            name="customer",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="+", to="tenancy.customer"
            ),
        ),
        migrations.AddField(
            model_name="application",
            name="provider",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="+", to="tenancy.provider"
            ),
        ),
        migrations.AddField(
            model_name="agreement",
            name="application",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="agreements",
                to="agreements.application",
            ),
        ),
        migrations.AddConstraint(
            model_name="agreement",
            constraint=models.UniqueConstraint(
                condition=models.Q(
                    ("service__in", ["FIRM", "NON-FIRM", "NETWORK", "RESALE"]), ("status__in", ["UNSIGNED", "SIGNED"])
                ),
                fields=("provider", "customer", "service"),
                name="one_pending_umbrella",
            ),
        ),
        migrations.AddConstraint(
            model_name="agreement",
            constraint=models.UniqueConstraint(
                condition=models.Q(
                    ("service__in", ["FIRM", "NON-FIRM", "NETWORK", "RESALE"]),
                    ("last_day", None),
                    ("status__in", ["EXECUTED", "UNEXECUTED"]),
                ),
                fields=("provider", "customer", "service"),
                name="one_standing_umbrella",
            ),
        ),
        migrations.AddConstraint(
            model_name="agreement",
            constraint=models.UniqueConstraint(
                condition=models.Q(("status__in", ["REJECTED", "WITHDRAWN"]), _negated=True),
                fields=("amends",),
                name="one_next_amendment",
            ),
        ),
        migrations.AddField(
            model_name="template",
            name="provider",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="+", to="tenancy.provider"
            ),
        ),
        migrations.AddConstraint(
            model_name="application",
            constraint=models.UniqueConstraint(
                condition=models.Q(("status__in", ["SUBMITTED", "RETURNED"])),
                fields=("provider", "customer"),
                name="one_open_application",
            ),
        ),
        migrations.AddConstraint(
            model_name="template",
            constraint=models.UniqueConstraint(fields=("provider", "service", "version"), name="one_template_version"),
        ),
    ]
