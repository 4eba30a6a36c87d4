"""Rows that come as JSON. They are written out and read as a file, and so meet the very same checks."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction

from configurator.models import Store
from configurator.services import bulk, limits
from configurator.services.errors import Refused
from configurator.services.imports.choices import Choices
from configurator.services.imports.incoming import FIRST_ROW, Incoming
from configurator.services.imports.outcome import Outcome
from configurator.services.imports.upsert import Upsert
from configurator.tables.importing.reading import TABLES, read_table
from configurator.tables.options import ReadOptions
from configurator.tables.rows import columns_of
from configurator.tables.writing import csv_bytes

MOST_ROWS_AT_ONCE = 50_000

_OPTIONS = ReadOptions(encoding="utf-8-sig", decimal=".", header=True)


def upsert_rows(
    store: Store, user: User | None, rows: Sequence[Mapping[str, Any]], choices: Choices, *, dry_run: bool = False
) -> Outcome:
    """A field that a row leaves out is left alone, and a null clears it. Faults count the rows from 1.

    Unless the outcome is `ok`, nothing is stored.
    """
    choices.check(store)
    if not choices.table:
        raise Refused(f"Name the table: one of {', '.join(TABLES)}.", "table")
    limits.require_within(len(rows), MOST_ROWS_AT_ONCE, "rows in one request", "rows")
    reading = read_table(choices.table, _as_file(rows, columns_of(TABLES[choices.table])), options=_OPTIONS)
    reading.columns = tuple(name for name in reading.columns if any(name in row for row in rows))
    with bulk.staging():
        upsert = Upsert(Incoming(store, choices, reading, stated=rows), dry_run=dry_run)
        if reading.ok and not dry_run:
            with transaction.atomic():
                upsert.store(user)
    outcome = upsert.outcome
    for kind in ("errors", "skipped", "warnings"):
        for fault in outcome.details[kind]:
            fault["row"] = fault["row"] and fault["row"] - FIRST_ROW + 1
    return outcome


def _as_file(rows: Sequence[Mapping[str, Any]], names: Sequence[str]) -> bytes:
    for number, row in enumerate(rows, 1):
        for name, value in row.items():
            if name not in names:
                raise Refused(f"Row {number} has the field {name!r}. The fields are {', '.join(names)}.", "rows")
            if isinstance(value, bool) or not isinstance(value, str | int | float | None):
                raise Refused(f"In row {number}, the {name} must be text, a number or null.", "rows")
    try:
        return csv_bytes(names, ([row.get(name) for name in names] for row in rows))
    except UnicodeEncodeError:
        raise Refused("The rows hold text that is not valid Unicode.", "rows") from None
