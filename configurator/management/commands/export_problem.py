from argparse import ArgumentParser
from pathlib import Path
from typing import Any, TypeVar

from django.core.management import CommandError
from django.db.models import QuerySet

from configurator.management.base import ServiceCommand, store_named
from configurator.models import Layout, ShoppingGroup
from configurator.services.data import problems
from configurator.tables.problems.files import problem_zip, write_problem

Named = TypeVar("Named", ShoppingGroup, Layout)


class Command(ServiceCommand):
    help = "Write a group's problem as a folder, or as a zip if OUT ends in .zip."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("group", metavar="GROUP", help="its name or id")
        parser.add_argument("--store", required=True, help="its name or id")
        parser.add_argument("--layout", help="its name or id; by default the group's usual one")
        parser.add_argument("--out", type=Path, required=True)

    def handle(self, *, group: str, store: str, layout: str | None, out: Path, **_: Any) -> None:
        found = store_named(store)
        tables = problems.export(
            _named(found.groups.all(), group), _named(found.layouts.all(), layout) if layout else None
        )
        try:
            if out.suffix.lower() == ".zip":
                out.write_bytes(problem_zip(tables))
            else:
                write_problem(tables, out)
        except OSError as error:
            raise CommandError(f"{out} cannot be written: {error.strerror}.") from None
        self.stdout.write(f"Wrote {out}.")


def _named(among: QuerySet[Named], name_or_id: str) -> Named:
    found = among.filter(name=name_or_id).first() or (name_or_id.isdecimal() and among.filter(pk=name_or_id).first())
    if not found:
        known = ", ".join(f"{each.pk} ({each})" for each in among[:20]) or "none"
        raise CommandError(f"The store has no {among.model._meta.verbose_name} “{name_or_id}”. It has: {known}.")
    return found
