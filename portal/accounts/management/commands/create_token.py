from argparse import ArgumentParser
from typing import Any

from django.core.management import BaseCommand
from django.db import connection

from portal.accounts.services import tokens
from portal.errors import Refusal
from portal.tenancy.actors import Actor
from portal.tenancy.models import User


class Command(BaseCommand):
    help = "Print a new API token for a user."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("email")

    def handle(self, *args: Any, email: str, **options: Any) -> None:
        is_set_up = User._meta.db_table in connection.introspection.table_names()
        user = User.objects.filter(email__iexact=email).first() if is_set_up else None
        if user is None:
            raise Refusal(f"There is no user with the address {email}.")
        self.stdout.write(tokens.issue(Actor.system("Command line"), user, "Command line")[1])
