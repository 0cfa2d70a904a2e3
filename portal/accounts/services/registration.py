"""A person opens an account, and registers their company as a customer."""

from typing import Any

from allauth.account.models import EmailAddress
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.db import transaction
from django.http import HttpRequest

from portal.audit import trail
from portal.database import locks
from portal.errors import Refusal
from portal.tenancy.actors import Actor
from portal.tenancy.models import Customer, Membership, User
from portal.tenancy.roles import ROLES_OF, Party

REGISTER_LOCK = "register"


@transaction.atomic
def create_user(name: str, email: str, password: str | None, *, verified: bool = True) -> User:
    """`verified` says that whoever asks can vouch for the address, as the server's operator can."""
    locks.take(REGISTER_LOCK)
    user = User(name=name, email=email.lower())
    if User.objects.filter(email=user.email).exists():
        raise Refusal("There is already an account with this address.", "email")
    try:
        if password is not None:
            validate_password(password, user)
    except ValidationError as error:
        raise Refusal(" ".join(error.messages), "password") from None
    user.set_password(password)
    user.save()
    EmailAddress.objects.create(user=user, email=user.email, primary=True, verified=verified)
    return user


def ask_to_verify(request: HttpRequest, user: User) -> None:
    EmailAddress.objects.get(user=user, email=user.email).send_confirmation(request, signup=True)


@transaction.atomic
def register_customer(user: User, *, code: str, **details: Any) -> Membership:
    """The person who registers a company holds all of its roles at first."""
    locks.take(REGISTER_LOCK)
    if Customer.objects.filter(code=code).exists():
        raise Refusal("This code is taken. If the company is yours, ask its administrator to invite you.", "code")
    customer = Customer.objects.create(code=code, **{name: value or "" for name, value in details.items()})
    membership = Membership.objects.create(user=user, customer=customer, roles=ROLES_OF[Party.CUSTOMER])
    trail.record(Actor.of(membership), customer, "customer.registered", f"Registered as {code}.")
    return membership
