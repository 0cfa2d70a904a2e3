"""Where django-allauth meets Wheelage."""

from typing import Any

from allauth.account.adapter import DefaultAccountAdapter
from allauth.account.models import EmailAddress
from allauth.socialaccount.adapter import DefaultSocialAccountAdapter
from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest

from portal.accounts.services import tokens
from portal.notifications import outbox
from portal.notifications.models import Mail
from portal.tenancy.models import User


class AccountAdapter(DefaultAccountAdapter):
    def send_mail(self, template_prefix: str, email: str, context: dict[str, Any]) -> None:
        site = {"name": "Wheelage", "domain": outbox.link("/")}
        message = self.render_mail(template_prefix, email, {"email": email, "current_site": site} | context)
        outbox.post([Mail(to=email, subject=message.subject, body=message.body)])

    @transaction.atomic
    def confirm_email(self, request: HttpRequest, email_address: EmailAddress) -> bool:
        if User.objects.filter(email=email_address.email).exclude(pk=email_address.user_id).exists():
            messages.error(request, "Another account has this address.")
            return False
        confirmed: bool = super().confirm_email(request, email_address)
        if confirmed:
            tokens.wake(email_address.user)
        return confirmed


class SingleSignOnAdapter(DefaultSocialAccountAdapter):
    def populate_user(self, request: HttpRequest, sociallogin: Any, data: dict[str, Any]) -> User:
        user: User = super().populate_user(request, sociallogin, data)
        user.name = str(data.get("name") or "")[:120]
        user.email = user.email.lower()
        return user
