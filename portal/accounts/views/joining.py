"""Ways in: the first administrator, a new customer, an invitation, and changing between companies."""

from typing import Any

from allauth.account.adapter import get_adapter
from allauth.account.utils import perform_login
from django.contrib.auth.views import redirect_to_login
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase, HttpResponseRedirect
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme

from portal.accounts.forms import CompanyForm, SetupForm
from portal.accounts.services import first_admin, registration, team
from portal.tenancy.middleware import SESSION_KEY
from portal.tenancy.models import Membership, User
from portal.tenancy.roles import Party
from portal.ui.pages import ActionPage


class Joining(ActionPage):
    parties = tuple(Party)

    def act_as(self, membership: Membership) -> str:
        self.request.session[SESSION_KEY] = membership.pk
        return "home"


class Setup(Joining):
    title = "Set up Wheelage"
    lead = "Create the regional desk's first administrator, who then adds the providers and the grid."
    form_class = SetupForm
    button = "Create administrator"

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if not first_admin.is_needed():
            raise Http404
        return super().dispatch(request, *args, **kwargs)

    def get_initial(self) -> dict[str, Any]:
        return {"key": self.request.GET.get("key")}

    def perform(self, values: dict[str, Any]) -> HttpResponse:
        user = first_admin.create(values["key"], values["name"], values["email"], values["password"])
        response: HttpResponse = perform_login(self.request, user)
        return response


class Register(Joining):
    title = "Register your company"
    lead = "If your company is already here, ask its administrator for an invitation instead."
    form_class = CompanyForm
    button = "Register company"
    done = "Your company is registered."

    def perform(self, values: dict[str, Any]) -> str:
        return self.act_as(registration.register_customer(self.user, **values))


class AcceptInvitation(Joining):
    title = "Join {record.party_name}"
    template_name = "accounts/accept.html"
    button = "Accept invitation"

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        self.record = team.invitation_for(kwargs["secret"])
        if self.record is None:
            raise Http404
        if self.actor.user is None:
            return self._send_to_sign_in(request, kwargs["secret"])
        return super().dispatch(request, *args, **kwargs)

    def _send_to_sign_in(self, request: HttpRequest, secret: str) -> HttpResponse:
        email = self.record.email
        if team.came_by_mail(secret, request.GET.get("proof", "")) and not User.objects.filter(email=email).exists():
            get_adapter().stash_verified_email(request, email)
            return redirect(reverse("account_signup", query={"next": request.path, "email": email}))
        return redirect_to_login(request.path)

    def perform(self, values: dict[str, Any]) -> str:
        return self.act_as(team.accept(self.user, self.kwargs["secret"]))


class Switch(Joining):
    title = "Act for {record.party_name}"
    button = "Switch"

    def find_record(self, pk: int) -> Membership:
        return get_object_or_404(self.user.memberships, pk=pk)

    def onward(self) -> HttpResponse | None:
        """To the page that an e-mail links to, if it is in this site."""
        path = self.request.GET.get("next", "")
        is_ours = path.startswith("/") and url_has_allowed_host_and_scheme(path, allowed_hosts=None)
        return HttpResponseRedirect(path) if is_ours else None

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        is_current = (self.record.provider, self.record.customer) == (self.actor.provider, self.actor.customer)
        if is_current and (onward := self.onward()):
            return onward
        return super().get(request, *args, **kwargs)

    def perform(self, values: dict[str, Any]) -> HttpResponse | str:
        home = self.act_as(self.record)
        return self.onward() or home
