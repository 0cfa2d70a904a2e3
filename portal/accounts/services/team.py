"""Who acts for a party, and in which roles."""

import secrets
from datetime import timedelta

from django.db import transaction
from django.db.models import QuerySet
from django.urls import reverse
from django.utils.crypto import constant_time_compare, salted_hmac

from portal.accounts.models import Invitation
from portal.accounts.permits import ADMINISTER, ADMINISTER_REGION
from portal.accounts.services import tokens
from portal.audit import trail
from portal.database import locks
from portal.errors import Refusal
from portal.notifications import outbox
from portal.notifications.models import Mail
from portal.notifications.services import notify
from portal.tenancy.actors import SYSTEM, Actor
from portal.tenancy.authentication import digest_of
from portal.tenancy.models import Customer, Membership, Provider, Seat, User
from portal.tenancy.roles import MEMBERS, ROLES_OF, Role
from portal.tenancy.walls import across_walls
from portal.units import clock

INVITATION_LIFE = timedelta(days=7)
TEAM_LOCK = "teams"


def members(actor: Actor) -> QuerySet[Membership]:
    found = Membership.objects.filter(provider=actor.provider, customer=actor.customer).select_related("user")
    return found if actor.party in MEMBERS else found.none()


def colleagues(seat: Seat) -> QuerySet[Membership]:
    return Membership.objects.filter(provider=seat.provider, customer=seat.customer)


@transaction.atomic
def invite(actor: Actor, email: str, roles: list[str]) -> tuple[Invitation, str]:
    """The invitation, and the secret for its link."""
    actor.require(*ADMINISTER)
    return _issue(actor, Invitation(provider=actor.provider, customer=actor.customer, email=email, roles=roles))


@transaction.atomic
def invite_founder(actor: Actor, company: Provider | Customer, email: str) -> tuple[Invitation, str]:
    """The regional desk can seat a company's first user, and after that has no way in."""
    actor.require(ADMINISTER_REGION)
    invitation = Invitation(email=email, **{company._meta.model_name or "": company})
    invitation.roles = list(ROLES_OF[invitation.party])
    if colleagues(invitation).exists():
        raise Refusal(f"{company} already has users. Its own administrator invites others.")
    with across_walls():
        Invitation.objects.filter(provider=invitation.provider, customer=invitation.customer).delete()
        return _issue(actor, invitation)


def _issue(actor: Actor, invitation: Invitation) -> tuple[Invitation, str]:
    _check_roles(invitation)
    invitation.email = invitation.email.lower()
    if colleagues(invitation).filter(user__email=invitation.email).exists():
        raise Refusal("This person is already a member.", "email")
    _drop_invitations(invitation, invitation.email)
    secret = secrets.token_urlsafe(24)
    invitation.digest, invitation.expires_at = digest_of(secret), clock.now() + INVITATION_LIFE
    invitation.save()
    trail.record(actor, invitation, "member.invited", f"Invited as {invitation.role_names}.")
    outbox.post([_mail(actor, invitation, secret)])
    return invitation, secret


def _drop_invitations(seat: Seat, email: str) -> None:
    Invitation.objects.filter(provider=seat.provider, customer=seat.customer, email=email.lower()).delete()


def _mail(actor: Actor, invitation: Invitation, secret: str) -> Mail:
    link = outbox.link(f"{reverse('invitation', args=[secret])}?proof={_proof(secret)}")
    body = (
        f"{actor.name} invites you to act for {invitation.party_name} in Wheelage, as: {invitation.role_names}.\n\n"
        f"{link}\n\nThe link works once, for {INVITATION_LIFE.days} days."
    )
    return Mail(to=invitation.email, subject=f"Join {invitation.party_name}", body=body)


def _proof(secret: str) -> str:
    return salted_hmac("invitation by mail", secret, algorithm="sha256").hexdigest()[:32]


def came_by_mail(secret: str, proof: str) -> bool:
    """The inviter is shown the link too, so only the proof in the mailed copy shows who owns the address."""
    return constant_time_compare(proof, _proof(secret))


@across_walls()
def invitation_for(secret: str) -> Invitation | None:
    return Invitation.objects.filter(digest=digest_of(secret), expires_at__gt=clock.now()).first()


@transaction.atomic
@across_walls()
def accept(user: User, secret: str) -> Membership:
    locks.take(TEAM_LOCK)
    invitation = invitation_for(secret)
    if invitation is None:
        raise Refusal("This invitation has expired or was already used. Ask for a new one.")
    if user.email.lower() != invitation.email:
        raise Refusal(f"This invitation is for {invitation.email}. Sign in with that address.")
    if colleagues(invitation).filter(user=user).exists():
        raise Refusal(f"You already act for {invitation.party_name}. Its administrator can change your roles.")
    membership = Membership.objects.create(
        user=user, provider=invitation.provider, customer=invitation.customer, roles=invitation.roles
    )
    _drop_invitations(membership, user.email)
    trail.record(Actor.of(membership), membership, "member.joined", f"Joined as {membership.role_names}.")
    news = f"{user} joined as {membership.role_names}"
    notify(membership.provider or membership.customer, ADMINISTER, news, url=reverse("team"))
    return membership


@transaction.atomic
def cancel(actor: Actor, invitation: Invitation) -> None:
    actor.require(*ADMINISTER, on=invitation)
    trail.record(actor, invitation, "member.uninvited", "The invitation was cancelled.")
    invitation.delete()


@transaction.atomic
def set_roles(actor: Actor, membership: Membership, roles: list[str]) -> Membership:
    _check_change(actor, membership, stays_admin=Role.ADMIN in roles)
    before, membership.roles = membership.role_names, roles
    _check_roles(membership)
    membership.save(update_fields=["roles"])
    trail.record(actor, membership, "member.changed", f"Roles changed from {before} to {membership.role_names}.")
    return membership


@transaction.atomic
def remove(actor: Actor, membership: Membership) -> None:
    _check_change(actor, membership, stays_admin=False)
    trail.record(actor, membership, "member.removed", "Removed from the team.")
    news = f"{actor.name} removed you from the team of {membership.party_name}."
    if _revoke_drifting_tokens(membership):
        news += " Your API tokens for all of your companies acted for it by default, so they are revoked."
    outbox.post([Mail(to=membership.user.email, subject=f"You no longer act for {membership.party_name}", body=news)])
    _drop_invitations(membership, membership.user.email)
    membership.delete()


def _revoke_drifting_tokens(membership: Membership) -> bool:
    """A token for all companies acts for its user's first, and must not pass unnoticed to the next."""
    is_first = membership.user.memberships.all()[0] == membership
    drifting = list(membership.user.tokens.filter(membership=None)) if is_first else []
    for token in drifting:
        # The user's other companies read this entry too, so it does not name the administrator.
        tokens.revoke(SYSTEM, token)
    return bool(drifting)


def _check_change(actor: Actor, membership: Membership, *, stays_admin: bool) -> None:
    actor.require(*ADMINISTER)
    locks.take(TEAM_LOCK)
    if not members(actor).filter(pk=membership.pk).exists():
        raise Refusal("This person is not on your team.")
    if not stays_admin and not members(actor).filter(roles__contains=[Role.ADMIN]).exclude(pk=membership.pk).exists():
        raise Refusal("The team must keep at least one administrator.")


def _check_roles(seat: Seat) -> None:
    offered = ROLES_OF[seat.party]
    if not seat.roles or not set(seat.roles) <= set(offered):
        raise Refusal(f"Choose one or more of {', '.join(offered)}.", "roles")
    seat.roles = [role.value for role in offered if role in seat.roles]
