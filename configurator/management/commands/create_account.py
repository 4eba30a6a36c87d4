from argparse import ArgumentParser
from typing import Any

from configurator.management.base import ServiceCommand
from configurator.services import demo
from configurator.services.account import accounts


class Command(ServiceCommand):
    help = "Creates an account, and prints its random password."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("username")
        parser.add_argument("--demo", action="store_true", help="Give it the demo store and the paper's camera shop.")

    def handle(self, *args: Any, username: str, **options: Any) -> None:
        user, password = accounts.create(username)
        self.stdout.write(password)
        if options["demo"]:
            demo.load(user)
