"""Learn preferences from files to files."""

from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError

from configurator.management.base import ReadingCommand
from configurator.tables.importing.learning import learn_tables, write_learned
from configurator.wording import counted


class Command(ReadingCommand):
    help = "Learn preferences and tie strengths from orders or ratings, as a problem's tables. Needs no database."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add = parser.add_argument
        add("history", type=Path, metavar="HISTORY", help="an order export, order lines or ratings")
        add("--out", type=Path, required=True, metavar="FOLDER")
        add("--friends", type=Path, metavar="FILE", help="who knows whom; strengths that it gives are kept")
        add("--top", type=int, default=500, metavar="N", help="how many products to keep for each shopper (500)")
        add("--hide-bought", action="store_true", help="leave out what a shopper has already bought or rated")
        self.add_reading_flags(parser)

    def handle(self, *, history: Path, out: Path, friends: Path | None, top: int, **flags: Any) -> None:
        if top < 1:
            raise CommandError("--top must be 1 or more.")
        lines = self.read("history", history, self.options_from(flags))
        if not lines.rows:
            raise CommandError(f"{history.name} has no lines to learn from.")
        shoppers = dict.fromkeys(line.shopper for line in lines.rows)
        friendships = self.read("friendships", friends, known_shoppers=shoppers).rows if friends else []
        if friendships and not any(code in shoppers for friendship in friendships for code in friendship[:2]):
            self.stderr.write("Warning: Nobody on the friend list is in the history. Name them alike in both.", str)
        tables = learn_tables(lines, friendships, top, show_bought=not flags["hide_bought"])
        try:
            write_learned(tables, out)
        except OSError as error:
            raise CommandError(f"{out} cannot be written: {error.strerror}.") from None
        self.stdout.write(
            f"Wrote {out}: {counted(len(tables.shoppers), 'shopper')} ({tables.has_history.count(False):,} with no "
            f"history), {counted(len(tables.products), 'product')}, {counted(len(friendships), 'friendship')}."
        )
