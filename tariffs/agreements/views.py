from typing import Any

import django_tables2 as tables

from portal.documents.downloads import PdfPage
from portal.tenancy.roles import COMPANIES, Party
from portal.ui import columns
from portal.ui.forms import ReasonForm
from portal.ui.lists import ListPage
from portal.ui.menus import Link
from portal.ui.pages import ActionPage, RecordPage
from tariffs.agreements import services
from tariffs.agreements.filters import AgreementFilters
from tariffs.agreements.forms import ApplicationForm, CountersignatureForm, SignatureForm
from tariffs.agreements.models import Agreement
from tariffs.agreements.permits import APPLY, COUNTERSIGN, SIGN
from tariffs.credit.models import Account
from tariffs.credit.permits import SET_CREDIT


class AgreementTable(tables.Table):
    service = columns.Choice(linkify=True)
    provider = columns.Company("provider")
    customer = columns.Company("customer")
    status = columns.Status()
    number = tables.Column()
    effective = columns.Day()


class Agreements(ListPage):
    title = "Agreements"
    lead = "A customer needs an executed agreement with a provider before it can request that provider's service."
    empty = "There are no agreements yet. A customer starts one by applying to a provider."
    parties = COMPANIES
    model = Agreement
    related = ("provider", "customer")
    table_class = AgreementTable
    filters = AgreementFilters
    links = (Link("Apply to a provider", "apply", permits=APPLY),)


class Apply(ActionPage):
    title = "Apply to a provider"
    lead = "The agreements are drawn up at once for you to sign. The provider then checks your credit and countersigns."
    parties = (Party.CUSTOMER,)
    permits = APPLY
    form_class = ApplicationForm
    button = "Apply"

    def get_initial(self) -> dict[str, Any]:
        return {"contact_name": self.user.name, "contact_email": self.user.email}

    def perform(self, values: dict[str, Any]) -> Agreement:
        return services.apply(self.actor, **values)[0]


class AgreementPage(RecordPage):
    title = "{record.title}"
    template_name = "agreements/agreement.html"
    parties = COMPANIES
    model = Agreement

    def may(self) -> dict[str, bool]:
        status, pending = self.record.status, self.record.status in Agreement.PENDING
        return {
            "sign": status == Agreement.Status.UNSIGNED and self.actor.can(SIGN),
            "countersign": status == Agreement.Status.SIGNED and self.actor.can(COUNTERSIGN),
            "reject": pending and self.actor.can(COUNTERSIGN),
            "withdraw": pending and self.actor.can(*APPLY),
        }


class AgreementAction(ActionPage):
    parties = COMPANIES
    model = Agreement


class Sign(AgreementAction):
    title = "Sign: {record.title}"
    template_name = "agreements/sign.html"
    permits = (SIGN,)
    form_class = SignatureForm
    button = "Sign"
    done = "Signed. The provider will now review it."

    def get_initial(self) -> dict[str, Any]:
        return {"text_sha256": self.record.text_sha256}

    def perform(self, values: dict[str, Any]) -> Agreement:
        return services.sign(self.actor, self.record, title=values["title"], text_sha256=values["text_sha256"])


class Countersign(Sign):
    title = "Countersign: {record.title}"
    permits = (COUNTERSIGN,)
    form_class = CountersignatureForm
    button = "Countersign"
    done = "The agreement is executed."

    def get_form(self, form_class: Any = None) -> Any:
        form = super().get_form()
        unset = Account.objects.filter(customer=self.record.customer, unsecured_limit=None)
        if not self.actor.can(SET_CREDIT) or not unset.exists():
            del form.fields["unsecured_limit"]
        return form

    def perform(self, values: dict[str, Any]) -> Agreement:
        del values["consent"]
        return services.countersign(self.actor, self.record, **values)


class Reject(AgreementAction):
    title = "Reject the application of {record.customer}"
    permits = (COUNTERSIGN,)
    form_class = ReasonForm
    button = "Reject"
    dangerous = True

    def perform(self, values: dict[str, Any]) -> Agreement:
        return services.reject(self.actor, self.record, values["reason"])


class Withdraw(AgreementAction):
    title = "Withdraw your application to {record.provider}"
    lead = "You can apply again at any time."
    permits = APPLY
    button = "Withdraw"
    dangerous = True

    def perform(self, values: dict[str, Any]) -> Agreement:
        return services.withdraw(self.actor, self.record)


class AgreementPdf(PdfPage):
    parties = COMPANIES
    model = Agreement
