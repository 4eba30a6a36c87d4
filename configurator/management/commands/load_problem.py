from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.contrib.auth.models import User
from django.core.management import CommandError

from configurator.management.base import ServiceCommand, store_named
from configurator.services.data import problems
from configurator.tables.faults import BadFile


class Command(ServiceCommand):
    help = "Load a problem folder or zip into a store, with its own catalog, layout and group."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("source", type=Path, metavar="FOLDER", help="or a zip of one")
        where = parser.add_mutually_exclusive_group()
        where.add_argument("--store", help="the name or id of the store; without it, a new store is made")
        where.add_argument("--owner", metavar="USERNAME", help="of the new store; needed if there are several accounts")
        parser.add_argument("--name", help="for the group; by default the folder's")

    def handle(self, *, source: Path, store: str | None, owner: str | None, name: str | None, **_: Any) -> None:
        name = name or source.resolve().name.removesuffix(".zip")
        try:
            if store:
                loaded = problems.load_file(store_named(store), source, name, None)
            else:
                loaded = problems.load_file(None, source, name, _owner(owner))
        except BadFile as error:
            raise CommandError(str(error)) from None
        for notice in loaded.notices:
            self.stderr.write(notice, str)
        group, verb = loaded.group, "Loaded" if loaded.is_new else "Already there:"
        self.stdout.write(f"{verb} group {group.pk} ({group}) in store {group.store_id} ({group.store}).")


def _owner(username: str | None) -> User:
    users = list(User.objects.filter(username=username) if username else User.objects.all()[:2])
    if len(users) != 1:
        raise CommandError(
            f"There is no account “{username}”." if username else "Give --store, or --owner for a new one."
        )
    return users[0]
