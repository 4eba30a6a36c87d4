from argparse import ArgumentParser
from datetime import timedelta
from typing import Any

from django.utils import timezone

from configurator.management.base import ServiceCommand
from configurator.services.account import accounts, tokens


class Command(ServiceCommand):
    help = "Creates an API token for an account, and prints it."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("username")
        parser.add_argument("--name", default="Command line")
        parser.add_argument("--read-only", action="store_true")
        parser.add_argument("--days", type=int, help="How long it lasts. For ever by default.")

    def handle(self, *args: Any, username: str, name: str, read_only: bool, days: int | None, **options: Any) -> None:
        expiry = None if days is None else timezone.now() + timedelta(days=days)
        _, secret = tokens.issue(accounts.named(username), name, read_only=read_only, expires_at=expiry)
        self.stdout.write(secret)
