"""What the commands share."""

import json
from argparse import ArgumentParser, ArgumentTypeError, BooleanOptionalAction
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError
from django.db import connection

from configurator.models import Store
from configurator.services.errors import Refused
from configurator.tables import charges
from configurator.tables.faults import BadFile
from configurator.tables.importing.reading import read_table
from configurator.tables.importing.result import Reading
from configurator.tables.options import DATE_ORDERS, DECIMAL_MARKS, ReadOptions


class ServiceCommand(BaseCommand):
    """A refusal ends the command with its message, not with a traceback."""

    requires_system_checks: list[str] = []

    def execute(self, *args: Any, **options: Any) -> Any:
        if Store._meta.db_table not in connection.introspection.table_names():
            raise CommandError("The database is not set up yet. Run `storeplanner up` or `storeplanner migrate` first.")
        try:
            return super().execute(*args, **options)
        except Refused as refusal:
            raise CommandError(str(refusal)) from None


def store_named(name_or_id: str) -> Store:
    found = list(Store.objects.filter(name=name_or_id))
    if not found and name_or_id.isdecimal():
        found = list(Store.objects.filter(pk=int(name_or_id)))
    if len(found) != 1:
        known = ", ".join(f"{store.pk} ({store})" for store in found or Store.objects.all()[:20]) or "none"
        raise CommandError(f"{len(found) or 'No'} stores go by “{name_or_id}”. Give one of these ids: {known}.")
    return found[0]


class EstimatingCommand(BaseCommand):
    """Prints estimates from one table as JSON, and needs no database."""

    requires_system_checks: list[str] = []

    def estimate(self, file: Path) -> tuple[dict[str, Any], list[str]]:
        """With the notices of reading it."""
        raise NotImplementedError

    def handle(self, *, file: Path, **_: Any) -> None:
        try:
            answer, notices = self.estimate(file)
        except BadFile as error:
            raise CommandError(str(error)) from None
        self.stdout.write(json.dumps(answer | {"notes": answer["notes"] + notices}, indent=2))


_FLAGS = {
    "mapping": "--map FIELD=COLUMN",
    "encoding": "--encoding NAME",
    "decimal": "--decimal . or --decimal ,",
    "date_order": "--date-order day-first, month-first or year-first",
    "sheet": "--sheet NAME",
}


class ReadingCommand(BaseCommand):
    """Reads a retailer's file, and needs no database."""

    requires_system_checks: list[str] = []

    def add_reading_flags(self, parser: ArgumentParser) -> None:
        add = parser.add_argument
        add("--map", type=_pair, action="append", default=[], metavar="FIELD=COLUMN", help="FIELD= reads no column")
        add("--encoding", default="", metavar="NAME", help="such as cp1252")
        add("--decimal", choices=DECIMAL_MARKS, default="", metavar="MARK", help="the decimal mark: . or ,")
        add("--date-order", choices=DATE_ORDERS, default="", help="how to read 01/02/24")
        add("--sheet", default="", metavar="NAME", help="a workbook's sheet, or a file in a zip")
        add("--header", action=BooleanOptionalAction, help="whether the columns have names")

    def options_from(self, flags: Mapping[str, Any]) -> ReadOptions:
        answers = {name: flags[name] for name in ("encoding", "decimal", "date_order", "sheet", "header")}
        return ReadOptions(mapping=dict(flags["map"]), **answers)

    def read(
        self, table: str, file: Path, options: ReadOptions | None = None, known_shoppers: Iterable[str] = ()
    ) -> Reading:
        """Without options it is a side file, which the flags do not reach."""
        reading = read_table(table, file, options=options or ReadOptions(), known_shoppers=known_shoppers)
        for line in reading.warnings.lines():
            self.stderr.write(f"Warning: {line}", str)
        if names := [
            row.name or row.product for row in reading.rows if table == "products" and row.product in reading.charges
        ]:
            self.stderr.write(f"Warning: {file.name}: {charges.notice(names)}", str)
        for line in reading.skipped.lines():
            self.stderr.write(f"Skipped: {line}", str)
        if not reading.ok:
            how = "Use {}." if options else f"First run `convert {table}` on it with {{}}."
            hints = [how.format(_FLAGS[option]) for option in sorted(reading.questions)]
            raise CommandError("\n".join([*reading.errors.lines(), *hints]))
        self.stderr.write(f"Read: {file.name}: {reading.format}. {reading.account}", str)
        return reading


def _pair(text: str) -> tuple[str, str]:
    field, equals, column = text.partition("=")
    if not equals:
        raise ArgumentTypeError(f"{text!r} is not FIELD=COLUMN")
    return field.strip(), column.strip()
