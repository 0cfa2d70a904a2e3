from argparse import ArgumentParser
from typing import Any

from django.core.management import BaseCommand

from portal.accounts.management.users import COMMAND_LINE, user_with
from portal.accounts.services import tokens
from portal.errors import Refusal


class Command(BaseCommand):
    help = "Print a new API token for a user, with the full scope."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("email")
        parser.add_argument("--days", type=int, default=tokens.MOST_DAYS, help="how long it lasts")

    def handle(self, *args: Any, email: str, days: int, **options: Any) -> None:
        if not 1 <= days <= tokens.MOST_DAYS:
            raise Refusal(f"A token lasts from 1 to {tokens.MOST_DAYS} days.")
        self.stdout.write(tokens.issue(COMMAND_LINE, user_with(email), "Command line", days=days)[1])
