"""The pages on which a provider writes: its templates, a new agreement and an amendment."""

from functools import cached_property
from typing import Any

from django.db.models import QuerySet
from django.forms import BaseForm
from django.http import HttpResponse
from django.views.generic import TemplateView

from portal.errors import Refusal
from portal.tenancy.models import Provider
from portal.tenancy.roles import Party
from portal.ui.pages import ActionPage, Page
from tariffs.agreements import fields, rules
from tariffs.agreements.forms.drafting import AmendmentForm, OfferForm, TemplateForm, UmbrellaOfferForm
from tariffs.agreements.kinds import UMBRELLAS, Service, title_of
from tariffs.agreements.models import Agreement, Template
from tariffs.agreements.permits import DRAW_UP, KEEP_WORDING
from tariffs.agreements.services import amending, drafting, templates

MOST_VERSIONS_SHOWN = 20


class ProviderPage(Page):
    parties = (Party.PROVIDER,)

    @property
    def provider(self) -> Provider:
        assert self.actor.provider
        return self.actor.provider


class DraftPage(ProviderPage, ActionPage):
    """A form with a second button, which shows the text and stores nothing."""

    template_name = "agreements/draft.html"
    service: str = Service.FIRM

    def preview(self, values: dict[str, Any]) -> str:
        raise NotImplementedError

    def named_fields(self) -> list[tuple[str, str, bool]]:
        required = fields.required(self.service)
        return [(name, meaning, name in required) for name, meaning in fields.known(self.service).items()]

    def form_valid(self, form: BaseForm) -> HttpResponse:
        if "preview" not in self.request.POST:
            return super().form_valid(form)
        try:
            text = self.preview(dict(form.cleaned_data))
        except Refusal as refusal:
            form.add_error(refusal.field if refusal.field in form.fields else None, refusal.message)
            return self.form_invalid(form)
        return self.render_to_response(self.get_context_data(form=form, preview=rules.paragraphs(text)))


class Templates(ProviderPage, TemplateView):
    title = "Agreement templates"
    lead = "The wording from which your agreements are drawn up. A change affects only those drawn up after it."
    template_name = "agreements/templates.html"

    def templates(self) -> list[Template]:
        return templates.all_current(self.provider)

    def may_edit(self) -> bool:
        return self.actor.can(*KEEP_WORDING)


class EditTemplate(DraftPage):
    template_name = "agreements/template.html"
    permits = KEEP_WORDING
    form_class = TemplateForm
    button = "Save as a new version"
    done = "Saved. Agreements drawn up from now on use this wording."

    def heading(self) -> str:
        return f"Template: {title_of(self.service)}"

    @cached_property
    def versions(self) -> QuerySet[Template]:
        return Template.objects.filter(service=self.service)[:MOST_VERSIONS_SHOWN]

    def get_initial(self) -> dict[str, Any]:
        versions = [*self.versions, Template.sample(self.provider, self.service)]
        chosen = [template for template in versions if str(template.version) == self.request.GET.get("version")]
        return {"text": (chosen or versions)[0].text, "based_on": versions[0].version}

    def preview(self, values: dict[str, Any]) -> str:
        return templates.preview(self.provider, self.service, values["text"])

    def perform(self, values: dict[str, Any]) -> str:
        templates.save(self.actor, self.provider, self.service, **values)
        return "agreement-templates"


class Offer(DraftPage):
    title = "Draw up an agreement"
    lead = "It is filled in from your template, and the customer is asked to sign it."
    template_name = "agreements/offer.html"
    permits = DRAW_UP
    button = "Send for signature"
    done = "The customer has been asked to sign."

    def get_form(self, form_class: Any = None) -> BaseForm:
        form = UmbrellaOfferForm if self.service in UMBRELLAS else OfferForm
        return form(service=self.service, **self.get_form_kwargs())

    def get_initial(self) -> dict[str, Any]:
        return self.request.GET.dict()

    def preview(self, values: dict[str, Any]) -> str:
        customer, service = values.pop("customer"), values.pop("service", self.service)
        return drafting.draft(self.provider, customer, service, values).text

    def perform(self, values: dict[str, Any]) -> Agreement:
        customer, service = values.pop("customer"), values.pop("service", self.service)
        return drafting.offer(self.actor, self.provider, customer, service, values)


class Amend(DraftPage):
    title = "Amend: {record.title}"
    lead = "Restate the whole agreement. The present text stays in force until the new one is signed and takes effect."
    model = Agreement
    permits = DRAW_UP
    button = "Send for signature"
    done = "The customer has been asked to sign the amendment."

    def find_record(self, pk: int) -> Agreement:
        agreement: Agreement = super().find_record(pk)
        self.service = agreement.service
        return agreement

    def get_form(self, form_class: Any = None) -> BaseForm:
        return AmendmentForm(service=self.service, **self.get_form_kwargs())

    def get_initial(self) -> dict[str, Any]:
        return {"text": amending.wording_of(self.record), **self.record.particulars}

    def preview(self, values: dict[str, Any]) -> str:
        return amending.draft(self.record, _change(values)).text

    def perform(self, values: dict[str, Any]) -> Agreement:
        return amending.amend(self.actor, self.record, _change(values))


def _change(values: dict[str, Any]) -> amending.Change:
    return amending.Change(values.pop("summary"), values.pop("text"), values.pop("effective"), values)
