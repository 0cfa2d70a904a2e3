"""The customer's forms."""

from functools import cached_property
from hashlib import sha256
from typing import Any

from django.db.models import QuerySet
from django.forms import BaseForm
from django.http import HttpResponse

from portal.tenancy.models import Provider
from portal.tenancy.roles import COMPANIES, Party
from portal.ui.pages import ActionPage
from portal.units import clock
from reservations.requests.forms import OrderForm
from reservations.requests.models import Request
from reservations.requests.permits import TRADE
from reservations.requests.services import ordering
from reservations.requests.views.records import RequestView
from tariffs.agreements.models import Agreement
from tariffs.rulebooks.history import History


class NewRequest(ActionPage):
    """A form is submitted only as it was last quoted. Any other post gets a fresh quote."""

    title = "New request"
    template_name = "requests/new.html"
    parties = (Party.CUSTOMER,)
    permits = (TRADE,)
    form_class = OrderForm

    @cached_property
    def providers(self) -> QuerySet[Provider]:
        return Provider.objects.filter(
            pk__in=Agreement.objects.filter(status=Agreement.Status.EXECUTED).values("provider")
        )

    @cached_property
    def provider(self) -> Provider | None:
        chosen = [provider for provider in self.providers if provider.code == self.request.GET.get("provider")]
        return next(iter(chosen or self.providers), None)

    def get_initial(self) -> dict[str, Any]:
        return {"path": self.request.GET.get("path")}

    def get_form(self, form_class: Any = None) -> Any:
        if self.provider is None:
            return None
        return OrderForm(**self.get_form_kwargs(), provider=self.provider, rules=History(self.provider).at(clock.now()))

    def post(self, request: Any, *args: Any, **kwargs: Any) -> HttpResponse:
        return super().post(request, *args, **kwargs) if self.provider else self.get(request)

    def form_valid(self, form: BaseForm) -> HttpResponse:
        assert self.provider
        order = form.cleaned_data["order"]
        fingerprint = sha256(repr((self.provider.pk, order)).encode()).hexdigest()
        if self.request.POST.get("submit") == fingerprint:
            return super().form_valid(form)
        quote = ordering.quote(self.actor, self.provider, order)
        return self.render_to_response(
            self.get_context_data(form=form, quote=quote, order=order, fingerprint=fingerprint)
        )

    def perform(self, values: dict[str, Any]) -> Request:
        assert self.provider
        return ordering.submit(self.actor, self.provider, values["order"])


class Confirm(ActionPage, RequestView):
    title = "Confirm {record.granted_mw:,} MW"
    template_name = "requests/confirm.html"
    parties = COMPANIES
    permits = (TRADE,)
    button = "Confirm"
    done = "The reservation is confirmed."

    def perform(self, values: dict[str, Any]) -> Request:
        return ordering.confirm(self.actor, self.record)


class Withdraw(ActionPage):
    title = "Withdraw request {record.assignment_ref}"
    lead = "It loses its place in the queue, and any capacity that it holds is freed."
    parties = COMPANIES
    permits = (TRADE,)
    model = Request
    button = "Withdraw"
    dangerous = True

    def perform(self, values: dict[str, Any]) -> Request:
        return ordering.withdraw(self.actor, self.record)
