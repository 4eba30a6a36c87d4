"""Print a retailer's file as it is understood."""

import io
import sys
from argparse import ArgumentParser
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError
from django.utils import timezone

from configurator.management.base import ReadingCommand
from configurator.tables.importing.matching import match_history
from configurator.tables.importing.reading import TABLES
from configurator.tables.importing.result import Reading
from configurator.tables.rows import HistoryRow, columns_of
from configurator.tables.writing import csv_text

_UNMATCHED_SHOWN = 20


class Command(ReadingCommand):
    help = "Print FILE as the clean CSV of TABLE, with warnings on standard error. Needs no database."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("table", choices=TABLES, metavar="TABLE", help=", ".join(TABLES))
        parser.add_argument("file", type=Path, metavar="FILE", help="CSV, TSV, text or xlsx; may be zipped or gzipped")
        self.add_reading_flags(parser)
        parser.add_argument(
            "--catalog", type=Path, metavar="FILE", help="for history: match its lines to this product export"
        )

    def handle(self, *, table: str, file: Path, catalog: Path | None, **flags: Any) -> None:
        if catalog and table != "history":
            raise CommandError("--catalog goes with the table history.")
        reading = self.read(table, file, self.options_from(flags))
        rows = self._matched(reading, catalog) if catalog else reading.rows
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(encoding="utf-8", newline="")
        for text in csv_text(columns_of(TABLES[table]), self._in_force_today(table, rows)):
            self.stdout.write(text, ending="")

    def _in_force_today(self, table: str, rows: Sequence[Any]) -> Sequence[Any]:
        """What is printed can go into a problem, where everything is in force."""
        today = timezone.localdate()
        if table == "products":
            kept = [row if row.on(today).sale_price is not None else row.on(today) for row in rows]
            noun, left_out = "sale prices", sum(a.sale_price != b.sale_price for a, b in zip(rows, kept, strict=True))
        else:
            kept = [row for row in rows if table != "rules" or row.holds_on(today)]
            noun, left_out = "rules", len(rows) - len(kept)
        if left_out:
            self.stderr.write(f"Left out: {noun} that are not in force today: {left_out:,}.", str)
        return kept

    def _matched(self, history: Reading, catalog: Path) -> list[HistoryRow]:
        products = self.read("products", catalog)
        matched = match_history(history, products.rows, products.variants)
        if matched.unmatched:
            self.stderr.write(f"Skipped: lines that match no product: {matched.unmatched.total():,}.", str)
            for item, lines in matched.unmatched.most_common(_UNMATCHED_SHOWN):
                self.stderr.write(f"  {lines:,} of {' '.join(filter(None, item))}", str)
        return matched.rows
