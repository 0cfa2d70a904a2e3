from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from portal.accounts.forms import TokenForm
from portal.accounts.services import tokens
from portal.tenancy.models import ApiToken
from portal.tenancy.roles import FULL, READ, SCOPES
from portal.ui.pages import ActionPage


class Tokens(ActionPage):
    title = "API tokens"
    lead = "A token lets a program do through the API what you can do in the site, or only part of it."
    template_name = "accounts/tokens.html"
    form_class = TokenForm
    button = "Create token"

    def tokens(self) -> QuerySet[ApiToken]:
        return self.user.tokens.select_related("membership__provider", "membership__customer")

    def get_form(self, form_class: Any = None) -> Any:
        form = super().get_form()
        form.fields["scopes"].choices = [pair for pair in SCOPES if pair[0] in (FULL, READ, *self.actor.roles)]
        form.fields["one_company"].label = f"Only for {self.actor.party_name}"
        return form

    def perform(self, values: dict[str, Any]) -> HttpResponse:
        _, secret = tokens.issue(self.actor, self.user, **values)
        about = "Send it in the header “Authorization: Bearer TOKEN”."
        return render(self.request, "accounts/secret.html", {"heading": "New token", "about": about, "secret": secret})


class RevokeToken(ActionPage):
    title = "Revoke the token “{record.name}”"
    lead = "Programs that use it stop working at once."
    button = "Revoke"
    dangerous = True

    def find_record(self, pk: int) -> ApiToken:
        return get_object_or_404(self.user.tokens, pk=pk)

    def perform(self, values: dict[str, Any]) -> str:
        tokens.revoke(self.actor, self.record)
        return "tokens"
