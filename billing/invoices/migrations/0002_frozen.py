from django.db import migrations

from portal.database.triggers import freeze

ON_A_FINAL_INVOICE = (
    "EXISTS (SELECT FROM invoices_invoice WHERE id IN (OLD.invoice_id, NEW.invoice_id) AND status = 'FINAL')"
)


class Migration(migrations.Migration):
    dependencies = [("invoices", "0001_initial")]
    operations = [
        freeze("invoices_invoice", "OLD.status = 'FINAL'"),
        freeze("invoices_line", ON_A_FINAL_INVOICE, "INSERT OR UPDATE OR DELETE"),
    ]
