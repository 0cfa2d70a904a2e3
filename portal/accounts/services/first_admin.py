"""A new installation's first administrator, who proves access to the server with a key from its console."""

from django.db import transaction
from django.utils.crypto import constant_time_compare, salted_hmac

from portal.accounts.services.registration import REGISTER_LOCK, create_user
from portal.audit import trail
from portal.database import locks
from portal.errors import Refusal
from portal.tenancy.actors import Actor
from portal.tenancy.models import Membership, User
from portal.tenancy.roles import ROLES_OF, Party


def is_needed() -> bool:
    return not Membership.objects.filter(provider=None, customer=None).exists()


def key() -> str:
    return salted_hmac("first administrator", "", algorithm="sha256").hexdigest()[:24]


@transaction.atomic
def create(given_key: str, name: str, email: str, password: str) -> User:
    locks.take(REGISTER_LOCK)
    if not is_needed():
        raise Refusal("This installation already has an administrator.")
    if not constant_time_compare(given_key, key()):
        raise Refusal("This is not the key that the server printed when it started.", "key")
    membership = Membership.objects.create(user=create_user(name, email, password), roles=ROLES_OF[Party.REGION])
    trail.record(Actor.of(membership), membership, "member.joined", "Set up as the first administrator.")
    return membership.user
