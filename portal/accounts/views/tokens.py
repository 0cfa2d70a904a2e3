from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from portal.accounts.forms import TokenForm
from portal.accounts.services import tokens
from portal.tenancy.models import ApiToken
from portal.ui.pages import ActionPage


class Tokens(ActionPage):
    title = "API tokens"
    lead = "A token lets a program do through the API what you can do in the site."
    template_name = "accounts/tokens.html"
    form_class = TokenForm
    button = "Create token"

    def perform(self, values: dict[str, Any]) -> HttpResponse:
        _, secret = tokens.issue(self.actor, self.user, values["name"])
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
