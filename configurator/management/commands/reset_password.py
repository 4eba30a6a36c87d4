from argparse import ArgumentParser
from typing import Any

from configurator.management.base import ServiceCommand
from configurator.services.account import accounts


class Command(ServiceCommand):
    help = "Gives an account a new random password, prints it, and signs the account out everywhere."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("username")

    def handle(self, *args: Any, username: str, **options: Any) -> None:
        self.stdout.write(accounts.reset_password(accounts.named(username)))
