"""Proof that the person at the keyboard is still the user, asked for before an act such as signing."""

import math
from contextlib import closing
from datetime import timedelta

from django.db import connection

from portal.errors import Refusal
from portal.tenancy import limits
from portal.tenancy.models import User

MOST_TRIES = 5
PERIOD = timedelta(minutes=5)


def check(user: User, password: str) -> None:
    if not user.has_usable_password():
        raise Refusal("Your account has no password yet. Set one under Security, in your menu.", "password")
    key = f"password {user.pk}"
    # A refusal rolls the caller's transaction back, so tries are counted on a connection of their own.
    with closing(connection.copy()) as apart:
        if wait := limits.use(apart, key, MOST_TRIES, PERIOD):
            minutes = math.ceil(wait.total_seconds() / 60)
            raise Refusal(f"There were too many wrong passwords. Try again in {minutes} min.", "password")
        if not user.check_password(password):
            raise Refusal("This is not your password.", "password")
        limits.forget(apart, key)
