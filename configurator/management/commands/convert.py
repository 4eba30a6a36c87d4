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
from configurator.tables.rows import HistoryRow, ProductRow, columns_of
from configurator.tables.writing import csv_text
from configurator.wording import counted

_UNMATCHED_SHOWN = 20


class Command(ReadingCommand):
    help = "Print FILE as the clean CSV of TABLE, with warnings on standard error. Needs no database."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("table", choices=TABLES, metavar="TABLE", help=", ".join(TABLES))
        parser.add_argument("file", type=Path, metavar="FILE", help="text, a workbook or an XML feed; may be zipped")
        self.add_reading_flags(parser)
        parser.add_argument(
            "--catalog", type=Path, metavar="FILE", help="for history: match its lines to this product export"
        )
        parser.add_argument(
            "--suggest", action="store_true", help="for products: fill blank families and categories from the names"
        )

    def handle(self, *, table: str, file: Path, catalog: Path | None, suggest: bool, **flags: Any) -> None:
        if catalog and table != "history":
            raise CommandError("--catalog goes with the table history.")
        reading = self.read(table, file, self.options_from(flags))
        rows: Sequence[Any] = self._matched(reading, catalog) if catalog else reading.rows
        if suggest and table == "products":
            rows = self._with_suggestions(reading.rows)
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(encoding="utf-8", newline="")
        for text in csv_text(columns_of(TABLES[table]), self._in_force_today(table, rows)):
            self.stdout.write(text, ending="")

    def _with_suggestions(self, rows: Sequence[ProductRow]) -> list[ProductRow]:
        from configurator.tables.suggesting import with_suggestions  # with SciPy, which is slow to load

        filled = with_suggestions(rows)
        for name in ("category", "family"):
            count = sum(getattr(old, name) != getattr(new, name) for old, new in zip(rows, filled, strict=True))
            self.stderr.write(f"Suggested: a {name} for {counted(count, 'product')}.", str)
        return filled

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
