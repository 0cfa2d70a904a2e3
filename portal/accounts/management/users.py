from django.db import connection

from portal.errors import Refusal
from portal.tenancy.actors import Actor
from portal.tenancy.models import User

COMMAND_LINE = Actor.system("Command line")


def user_with(email: str) -> User:
    is_set_up = User._meta.db_table in connection.introspection.table_names()
    user = User.objects.filter(email__iexact=email).first() if is_set_up else None
    if user is None:
        raise Refusal(f"There is no user with the address {email}.")
    return user
