from datetime import datetime

from portal.jobs.duties import Duty
from tariffs.credit.models import Account, Call, Collateral
from tariffs.credit.tasks import watch_credit


def _next_check() -> datetime | None:
    first, *others = (
        model.objects.filter(check_at__isnull=False).order_by("check_at").values_list("check_at", flat=True)[:1]
        for model in (Account, Collateral, Call)
    )
    return min(filter(None, first.union(*others, all=True)), default=None)


DUTIES = [Duty(watch_credit, _next_check)]
