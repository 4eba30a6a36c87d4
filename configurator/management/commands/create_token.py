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
        parser.add_argument("--store", type=int, metavar="ID", help="The only store that it opens.")
        parser.add_argument("--visits-only", action="store_true", help="It can run visits and read shelves, no more.")

    def handle(self, *args: Any, username: str, name: str, days: int | None, **options: Any) -> None:
        expiry = None if days is None else timezone.now() + timedelta(days=days)
        _, secret = tokens.issue(
            accounts.named(username),
            name,
            read_only=options["read_only"],
            expires_at=expiry,
            store_id=options["store"],
            visits_only=options["visits_only"],
        )
        self.stdout.write(secret)
