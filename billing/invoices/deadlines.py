from billing.invoices.services import billing
from billing.invoices.tasks import bill_accounts
from portal.jobs.duties import Duty, earliest

DUTIES = [Duty(bill_accounts, lambda: earliest(billing.waiting(), "run__started_at"))]
