"""A person's own settings, and a party's demand for a second factor."""

from allauth.mfa.models import Authenticator
from django.db import transaction
from django.db.models import Model
from django.urls import reverse

from portal.accounts.permits import ADMINISTER_COMPANY
from portal.audit import trail
from portal.audit.models import Entry
from portal.errors import Refusal
from portal.notifications.services import notify
from portal.tenancy import mfa
from portal.tenancy.actors import Actor
from portal.tenancy.models import ApiToken, User


def audit(actor: Actor, user: User, subject: Model, action: str, summary: str) -> None:
    """Each party that the user acts for can read the entry, unless it is about a token held to one of them."""
    memberships = user.memberships.all()
    if isinstance(subject, ApiToken) and subject.membership_id:
        memberships = memberships.filter(pk=subject.membership_id)
    entries = []
    for membership in memberships:
        entry = trail.entry(actor, subject, action, summary)
        entry.provider_id, entry.customer_id = membership.provider_id, membership.customer_id
        entries.append(entry)
    Entry.objects.bulk_create(entries)


@transaction.atomic
def set_profile(actor: Actor, name: str, wants_mail: bool) -> User:
    user = actor.user
    assert user
    if name != user.name:
        audit(actor, user, user, "user.renamed", f"Changed their name to {name}.")
    user.name, user.wants_mail = name, wants_mail
    user.save(update_fields=["name", "wants_mail"])
    return user


@transaction.atomic
def require_mfa(actor: Actor, required: bool) -> None:
    actor.require(*ADMINISTER_COMPANY)
    company = actor.provider or actor.customer
    assert company
    if required == company.requires_mfa:
        return
    if required and actor.user and not mfa.is_enrolled(actor.user):
        raise Refusal("Set up your own authenticator app first, under Security, or you would lock yourself out.")
    company.requires_mfa = required
    company.save(update_fields=["requires_mfa"])
    news = f"{company} {'now requires' if required else 'no longer requires'} two-factor authentication"
    trail.record(actor, company, "team.mfa_required" if required else "team.mfa_optional", f"{news}.")
    body = "Pages and API tokens work only for those who have set up an authenticator app." if required else ""
    notify(company, (), news, body, reverse("security"))


@transaction.atomic
def reset_mfa(actor: Actor, user: User) -> None:
    """For someone who has lost both their authenticator and their recovery codes."""
    if not Authenticator.objects.filter(user=user).delete()[0]:
        raise Refusal(f"{user.email} has no second factor.")
    audit(actor, user, user, "user.mfa_removed", f"Removed the second factor of {user.email}.")
