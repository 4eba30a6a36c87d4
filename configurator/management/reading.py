"""What the commands that read a retailer's file share. They need no database."""

from argparse import ArgumentParser, ArgumentTypeError, BooleanOptionalAction
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from configurator.tables.options import DATE_ORDERS, DECIMAL_MARKS, ReadOptions
from configurator.tables.reading import read_table
from configurator.tables.result import Reading

_FLAGS = {
    "mapping": "--map FIELD=COLUMN",
    "encoding": "--encoding NAME",
    "decimal": "--decimal . or --decimal ,",
    "date_order": "--date-order day-first, month-first or year-first",
    "sheet": "--sheet NAME",
}


class ReadingCommand(BaseCommand):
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
        for line in reading.skipped.lines():
            self.stderr.write(f"Skipped: {line}", str)
        if not reading.ok:
            how = "Use {}." if options else f"First run `convert {table}` on it with {{}}."
            hints = [how.format(_FLAGS[option]) for option in sorted(reading.questions)]
            raise CommandError("\n".join([*reading.errors.lines(), *hints]))
        return reading


def _pair(text: str) -> tuple[str, str]:
    field, equals, column = text.partition("=")
    if not equals:
        raise ArgumentTypeError(f"{text!r} is not FIELD=COLUMN")
    return field.strip(), column.strip()
