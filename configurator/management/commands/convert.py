"""Print a retailer's file as it is understood."""

import io
import sys
from argparse import ArgumentParser, ArgumentTypeError, BooleanOptionalAction
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from configurator.tables.matching import match_history
from configurator.tables.options import DATE_ORDERS, DECIMAL_MARKS, ReadOptions
from configurator.tables.reading import TABLES, read_table
from configurator.tables.result import Reading
from configurator.tables.rows import HistoryRow
from configurator.tables.writing import csv_text

_FLAGS = {
    "mapping": "--map FIELD=COLUMN",
    "encoding": "--encoding NAME",
    "decimal": "--decimal . or --decimal ,",
    "date_order": "--date-order day-first or --date-order month-first",
    "sheet": "--sheet NAME",
}
_UNMATCHED_SHOWN = 20


class Command(BaseCommand):
    help = "Print FILE as the clean CSV of TABLE, with warnings on standard error. Needs no database."
    requires_system_checks: Sequence[str] = ()  # type: ignore[assignment]

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("table", choices=TABLES, metavar="TABLE", help=", ".join(TABLES))
        parser.add_argument("file", type=Path, metavar="FILE", help="CSV, TSV, text or xlsx; may be zipped or gzipped")
        add = parser.add_argument
        add("--map", type=_pair, action="append", default=[], metavar="FIELD=COLUMN", help="FIELD= reads no column")
        add("--encoding", default="", metavar="NAME", help="such as cp1252")
        add("--decimal", choices=DECIMAL_MARKS, default="", metavar="MARK", help="the decimal mark: . or ,")
        add("--date-order", choices=DATE_ORDERS, default="", help="how to read 01/02/2024")
        add("--sheet", default="", metavar="NAME", help="a workbook's sheet, or a file in a zip")
        add("--header", action=BooleanOptionalAction, help="whether the columns have names")
        add("--catalog", type=Path, metavar="FILE", help="for history: match its lines to this product export")

    def handle(self, *, table: str, file: Path, catalog: Path | None, **flags: Any) -> None:
        if catalog and table != "history":
            raise CommandError("--catalog goes with the table history.")
        answers = {name: flags[name] for name in ("encoding", "decimal", "date_order", "sheet", "header")}
        reading = self._read(table, file, ReadOptions(mapping=dict(flags["map"]), **answers))
        rows = self._matched(reading, catalog) if catalog else reading.rows
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(encoding="utf-8", newline="")
        for text in csv_text(TABLES[table]._fields, rows):
            self.stdout.write(text, ending="")

    def _read(self, table: str, file: Path, options: ReadOptions) -> Reading:
        reading = read_table(table, file, options=options)
        for line in reading.warnings.lines():
            self.stderr.write(f"Warning: {line}", str)
        for line in reading.skipped.lines():
            self.stderr.write(f"Skipped: {line}", str)
        if not reading.ok:
            hints = [f"Use {_FLAGS[option]}." for option in sorted(reading.questions)]
            raise CommandError("\n".join([*reading.errors.lines(), *hints]))
        return reading

    def _matched(self, history: Reading, catalog: Path) -> list[HistoryRow]:
        products = self._read("products", catalog, ReadOptions())
        matched = match_history(history, products.rows, products.variants)
        if matched.unmatched:
            self.stderr.write(f"Skipped: lines that match no product: {matched.unmatched.total():,}.", str)
            for item, lines in matched.unmatched.most_common(_UNMATCHED_SHOWN):
                self.stderr.write(f"  {lines:,} of {' '.join(filter(None, item))}", str)
        return matched.rows


def _pair(text: str) -> tuple[str, str]:
    field, equals, column = text.partition("=")
    if not equals:
        raise ArgumentTypeError(f"{text!r} is not FIELD=COLUMN")
    return field.strip(), column.strip()
