from typing import Any

import django_tables2 as tables
from django.views.generic import TemplateView

from portal.documents.attachments import AttachmentPage
from portal.tenancy.roles import COMPANIES, Party
from portal.ui import columns
from portal.ui.forms import ReasonForm
from portal.ui.lists import ListPage
from portal.ui.menus import Link
from portal.ui.pages import ActionPage, Page, RecordPage
from tariffs.agreements.filters import ApplicationFilters
from tariffs.agreements.forms.applications import ApplicationForm, AttachmentForm, RevisionForm, SendBackForm
from tariffs.agreements.models import Application
from tariffs.agreements.permits import APPLY, REVIEW
from tariffs.agreements.progress import Checklist, checklists
from tariffs.agreements.services import applications

Status = Application.Status


class ApplicationTable(tables.Table):
    submitted_at = columns.When("Submitted", linkify=True)
    provider = columns.Company("provider")
    customer = columns.Company("customer")
    service_names = tables.Column("Services", orderable=False)
    status = columns.Status()
    decided_at = columns.When("Decided")


class Applications(ListPage):
    title = "Applications"
    lead = "A company applies to each provider that it wants service from. Approval draws up its agreements."
    empty = "There are no applications yet. A customer starts one by applying to a provider."
    parties = COMPANIES
    model = Application
    related = ("provider", "customer")
    table_class = ApplicationTable
    filters = ApplicationFilters
    links = (Link("Apply to a provider", "apply", permits=APPLY),)


class Checklists(Page, TemplateView):
    title = "Getting started"
    lead = "What remains before you can trade with each provider."
    template_name = "agreements/checklists.html"
    parties = (Party.CUSTOMER,)

    def checklists(self) -> list[Checklist]:
        assert self.actor.customer
        return sorted(checklists(self.actor.customer), key=lambda checklist: checklist.done)

    def may_apply(self) -> bool:
        return self.actor.can(*APPLY)


class ApplicationPage(RecordPage):
    template_name = "agreements/application.html"
    parties = COMPANIES
    model = Application

    def may(self) -> dict[str, bool]:
        status, is_open = self.record.status, self.record.status in Application.OPEN
        return {
            "decide": status == Status.SUBMITTED and self.actor.can(*REVIEW),
            "reject": is_open and self.actor.can(*REVIEW),
            "revise": status == Status.RETURNED and self.actor.can(*APPLY),
            "change": is_open and self.actor.can(*APPLY),
        }

    def checklist(self) -> Checklist | None:
        if self.record.status in (Status.REJECTED, Status.WITHDRAWN):
            return None
        return checklists(self.record.customer, [self.record.provider])[0]


class Apply(ActionPage):
    title = "Apply to a provider"
    lead = "Once the provider approves this, your agreements are drawn up for you to sign."
    template_name = "agreements/apply.html"
    parties = (Party.CUSTOMER,)
    permits = APPLY
    form_class = ApplicationForm
    button = "Submit application"
    done = "Your application is with the provider. You will be told when it has answered."

    def get_initial(self) -> dict[str, Any]:
        """From the last application to any provider, or else from the registration."""
        source = Application.objects.first() or self.actor.customer
        initial = {"contact_name": self.user.name, "contact_email": self.user.email}
        initial |= {name: getattr(source, name) for name in Application.DETAILS if hasattr(source, name)}
        return initial | {"services": [], "provider": self.request.GET.get("provider")}

    def perform(self, values: dict[str, Any]) -> Application:
        return applications.submit(self.actor, values["provider"], values, values["uploads"])


class ApplicationAction(ActionPage):
    parties = COMPANIES
    model = Application


class Revise(ApplicationAction):
    title = "Complete your application to {record.provider}"
    template_name = "agreements/apply.html"
    permits = APPLY
    form_class = RevisionForm
    button = "Submit again"
    done = Apply.done

    def get_initial(self) -> dict[str, Any]:
        return {name: getattr(self.record, name) for name in Application.DETAILS}

    def perform(self, values: dict[str, Any]) -> Application:
        return applications.resubmit(self.actor, self.record, values, values["uploads"])


class Attach(ApplicationAction):
    title = "Attach a file"
    lead = "Only your company and the provider can read it."
    permits = APPLY
    form_class = AttachmentForm
    button = "Attach"

    def perform(self, values: dict[str, Any]) -> Application:
        applications.attach(self.actor, self.record, **values)
        return self.record


class Detach(ApplicationAction):
    title = "Remove this attachment"
    lead = "The file is deleted. The application's history keeps its name."
    permits = APPLY
    button = "Remove"
    dangerous = True

    def perform(self, values: dict[str, Any]) -> Application:
        return applications.detach(self.actor, self.record, self.kwargs["attachment"])


class Withdraw(ApplicationAction):
    title = "Withdraw your application to {record.provider}"
    lead = "You can apply again at any time."
    permits = APPLY
    button = "Withdraw"
    dangerous = True

    def perform(self, values: dict[str, Any]) -> Application:
        return applications.withdraw(self.actor, self.record)


class Approve(ApplicationAction):
    title = "Approve the application of {record.customer}"
    lead = (
        "Its agreements are drawn up from your templates and sent to it to sign. Nothing binds until you countersign."
    )
    permits = REVIEW
    button = "Approve"
    done = "Approved. The customer has been asked to sign."

    def perform(self, values: dict[str, Any]) -> Application:
        return applications.approve(self.actor, self.record)


class SendBack(ApplicationAction):
    title = "Send back the application of {record.customer}"
    permits = REVIEW
    form_class = SendBackForm
    button = "Send back"

    def perform(self, values: dict[str, Any]) -> Application:
        return applications.send_back(self.actor, self.record, values["reason"])


class Reject(ApplicationAction):
    title = "Reject the application of {record.customer}"
    permits = REVIEW
    form_class = ReasonForm
    button = "Reject"
    dangerous = True

    def perform(self, values: dict[str, Any]) -> Application:
        return applications.reject(self.actor, self.record, values["reason"])


class Download(AttachmentPage):
    parties = COMPANIES
    model = Application
