from argparse import ArgumentParser
from typing import Any

from django.core.management import BaseCommand

from portal.accounts.management.users import COMMAND_LINE, user_with
from portal.accounts.services import security


class Command(BaseCommand):
    help = "Remove a user's authenticator app and recovery codes, so that they can set up new ones."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("email")

    def handle(self, *args: Any, email: str, **options: Any) -> None:
        security.reset_mfa(COMMAND_LINE, user_with(email))
        self.stdout.write(f"{email} can now sign in without a second factor.")
