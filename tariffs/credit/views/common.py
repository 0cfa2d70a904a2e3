from typing import Any

from django.db.models import Model

from portal.documents.attachments import AttachmentPage
from portal.tenancy.roles import COMPANIES, Party, Permit
from portal.ui.lists import ListPage
from portal.ui.pages import ActionPage, RecordPage
from tariffs.credit.permits import EITHER_SIDE, SET_CREDIT


class CreditList(ListPage):
    template_name = "credit/list.html"
    parties = COMPANIES
    related: tuple[str, ...] = ("provider", "customer")


class CreditRecord(RecordPage):
    parties: tuple[Party, ...] = COMPANIES

    def may_decide(self) -> bool:
        return self.actor.can(SET_CREDIT)

    def may_submit(self) -> bool:
        return self.actor.can(*EITHER_SIDE)


class CreditAction(ActionPage):
    """Hands the record and the form's values to `service`, and shows the record that it returns."""

    parties = COMPANIES
    permits: tuple[Permit, ...] = (SET_CREDIT,)
    service: Any

    def perform(self, values: dict[str, Any]) -> Model:
        record: Model = type(self).service(self.actor, self.record, **values)
        return record


class CreditAttachment(AttachmentPage):
    parties = COMPANIES
