"""A table's mapped columns, and the faults found in them. No other column is ever kept."""

import re
from array import array
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice, repeat
from operator import itemgetter
from types import SimpleNamespace
from typing import Any

from configurator.tables import limits
from configurator.tables.faults import Fault, Faults, Report, Unreadable
from configurator.tables.fields import Field
from configurator.tables.files.grid import OnProgress, Row
from configurator.tables.files.sheet import Sheet

_CHUNK_ROWS = 500
_TOTAL = re.compile(r"(grand |sub-?)?totals?:?|sum|summe|gesamt", re.IGNORECASE)


class Frame:
    """Rows go by `index`, their place among the data rows. `cells` is what the file says; `values` what it means."""

    def __init__(self, sheet: Sheet, fields: Sequence[Field], mapping: Mapping[str, str], report: Report) -> None:
        self.sheet = sheet
        self.fields = {field.name: field for field in fields}
        self.mapping = dict(mapping)
        self.report = report
        self.row_numbers = array("i")
        self.cells: dict[str, list[str]] = {name: [] for name in mapping}
        self.distinct: dict[str, dict[str, str]] = {name: {} for name in mapping}
        self.values: dict[str, list[Any]] = {}
        self.dropped: set[int] = set()

    def __len__(self) -> int:
        return len(self.row_numbers)

    def __contains__(self, name: str) -> bool:
        return name in self.mapping

    def blank(self, name: str) -> str | None:
        return None if self.fields[name].kind in ("number", "whole") else ""

    def tuples(self, *names: str) -> Iterator[tuple[Any, ...]]:
        """The index and the named values of each row that still stands."""
        columns = (self.values.get(name) or repeat(self.blank(name)) for name in names)
        return (row for row in zip(range(len(self)), *columns, strict=False) if row[0] not in self.dropped)

    def records(self) -> list[SimpleNamespace]:
        names = ("index", *self.fields)
        return [SimpleNamespace(**dict(zip(names, row, strict=True))) for row in self.tuples(*self.fields)]

    def error(self, index: int, name: str, message: str) -> None:
        self._drop(self.report.errors, index, name, message)

    def skip(self, index: int, name: str, message: str) -> None:
        if index not in self.dropped:
            self._drop(self.report.skipped, index, name, message)

    def warn(self, message: str) -> None:
        self.report.warnings.add(Fault(message, self.sheet.file))

    def fault(self, index: int, name: str, message: str) -> Fault:
        cell = self.cells[name][index] if name in self.cells else ""
        return Fault(message, self.sheet.file, self.row_numbers[index], self.mapping.get(name, name), str(cell))

    def load(self, *, footers: bool, on_progress: OnProgress | None = None) -> None:
        """Equal cells share one string, so a million rows cost little more than their distinct values."""
        getters = {name: itemgetter(self.sheet.header.index(column)) for name, column in self.mapping.items()}
        rows = self._data_rows(on_progress)
        last: Row = []
        while chunk := list(islice(rows, _CHUNK_ROWS)):
            for name, getter in getters.items():
                cells = list(map(getter, chunk))
                self.cells[name].extend(map(self.distinct[name].setdefault, cells, cells))
            last = chunk[-1]
        if footers and len(self) > 1 and _is_footer(last):
            self._remove_footer(last)

    def _data_rows(self, on_progress: OnProgress | None) -> Iterator[Row]:
        sheet, width, most = self.sheet, self.sheet.width, limits.MOST_ROWS
        for number, row in islice(enumerate(sheet.grid.rows(on_progress), 1), sheet.first_row, None):
            if number - sheet.first_row > most:
                raise Unreadable(f"The table has more than {most:,} rows. Split it.")
            if not (row and (row[0].strip() or "".join(row).strip())):
                continue
            if row == sheet.names and width > 1:
                self.report.skipped.add(Fault("This repeats the header.", sheet.file, number))
            elif len(row) > width and (extra := "".join(row[width:]).strip()):
                message = "The row has more values than there are columns. Put quotes around a value that holds the separator."
                self.report.errors.add(Fault(message, sheet.file, number, str(width + 1), extra))
            else:
                self.row_numbers.append(number)
                yield row if len(row) >= width else row + [""] * (width - len(row))

    def _remove_footer(self, row: Row) -> None:
        label = next(filter(str.strip, row))
        self.report.skipped.add(
            Fault("This is a footer, not data.", self.sheet.file, self.row_numbers.pop(), value=label)
        )
        for name, cells in self.cells.items():
            if (cell := cells.pop()) not in cells:
                del self.distinct[name][cell]

    def _drop(self, faults: Faults, index: int, name: str, message: str) -> None:
        faults.add(self.fault(index, name, message))
        self.dropped.add(index)


def _is_footer(row: Row) -> bool:
    """A row of totals, or the fence that closes a table pasted from a chat."""
    words = [cell.strip() for cell in row if cell.strip() and not any(map(str.isdigit, cell))]
    return len(words) == 1 and (words[0] == "```" or (len(row) > 1 and bool(_TOTAL.fullmatch(words[0]))))
