"""A table's mapped columns, and the faults found in them. No other column is ever kept."""

from array import array
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from itertools import repeat
from operator import itemgetter
from types import SimpleNamespace
from typing import Any, TypeVar

from configurator.tables import limits
from configurator.tables.cells.column import is_placeholder
from configurator.tables.cells.text import tidy
from configurator.tables.faults import Fault, Faults, Report, Unreadable
from configurator.tables.fields import Field
from configurator.tables.files.grid import OnProgress, Row
from configurator.tables.files.sheet import Sheet
from configurator.tables.rows import RuleRow, columns_of
from configurator.tables.writing import SCIENTIFIC, TOTAL

FORMER_CODE = "former code"  # among the cells: what an earlier reading took for the product's code
GUESTS = {"guest", "anonymous", "unknown", "walk-in", "walk-in customer", "cash sale", "cash customer"}

_Record = TypeVar("_Record", bound=SimpleNamespace)
_TOO_WIDE = "The row has more values than there are columns. Put quotes around a value that holds the separator."


class Frame:
    """Rows go by `index`, their place among the data rows. `cells` is what the file says; `values` what it means."""

    def __init__(
        self,
        sheet: Sheet,
        fields: Sequence[Field],
        mapping: Mapping[str, str],
        report: Report,
        *,
        is_ours: bool = False,
        fallbacks: Mapping[str, Sequence[str]] | None = None,
        former_column: str | None = None,
    ) -> None:
        self.is_ours = is_ours  # the header is that of our own export
        self.sheet = sheet
        self.fields = {field.name: field for field in fields}
        self.mapping = dict(mapping)
        self.report = report
        self.row_numbers = array("i")
        self.file_rows = 0  # of data; one may become several here
        self.passed_over = 0  # repeated headers, units and totals
        self.has_former = former_column is not None  # without such a column, an earlier reading took the name
        self.filled_in: Counter[tuple[str, str]] = Counter()  # cells, by field and the column that stood in
        self._fallbacks = fallbacks or {}
        self._loaded = self.mapping | ({FORMER_CODE: former_column} if former_column else {})
        self.cells: dict[str, list[str]] = {name: [] for name in self._loaded}
        self.distinct: dict[str, dict[str, str]] = {name: {} for name in self._loaded}
        self.values: dict[str, list[Any]] = {}
        self.dropped: set[int] = set()

    def __len__(self) -> int:
        return len(self.row_numbers)

    def __contains__(self, name: str) -> bool:
        return name in self.mapping

    @property
    def columns_read(self) -> set[str]:
        return {*self.mapping.values(), *(column for columns in self._fallbacks.values() for column in columns)}

    def cell(self, index: int, name: str) -> str:
        return self.cells[name][index] if name in self.cells else ""

    def former_code(self, index: int) -> str:
        return tidy(self.cell(index, FORMER_CODE)).removeprefix("'")

    def blank(self, name: str) -> str | None:
        return None if name not in self.fields or self.fields[name].kind in ("number", "whole", "day") else ""

    def column(self, name: str) -> list[Any]:
        """The value in every row, dropped or not."""
        return self.values[name] if name in self.values else [self.blank(name)] * len(self)

    def tuples(self, *names: str) -> Iterator[tuple[Any, ...]]:
        """The index and the named values of each row that still stands."""
        rows = zip(range(len(self)), *map(self.column, names), strict=True)
        return (row for row in rows if row[0] not in self.dropped) if self.dropped else rows

    def rows(self, row_type: Any) -> Iterator[Any]:
        """Every row, dropped or not, as a named tuple. This is twice as quick as calling its type."""
        return map(tuple.__new__, repeat(row_type), zip(*map(self.column, columns_of(row_type)), strict=True))

    def records(self, record_type: type[_Record]) -> list[_Record]:
        """The standing rows, with an attribute for each field. A repeat is skipped, lest its stock count twice."""
        first: dict[tuple[Any, ...], int] = {}
        for row in self.tuples(*self.fields):
            if (earlier := first.setdefault(row[1:], row[0])) != row[0]:
                self.skip(row[0], next(iter(self.mapping)), f"This repeats row {self.row_numbers[earlier]}.")
        return [record_type(index=index, **dict(zip(self.fields, row, strict=True))) for row, index in first.items()]

    def remap(self, name: str, new_name: str | None) -> None:
        """Read a loaded column as another field, or not at all."""
        column, cells, distinct = self.mapping.pop(name), self.cells.pop(name), self.distinct.pop(name)
        if new_name:
            self.mapping[new_name], self.cells[new_name], self.distinct[new_name] = column, cells, distinct

    def derive(self, name: str, source: str, values: list[Any]) -> None:
        """Add a field that is worked out from another's column."""
        self.mapping[name], self.cells[name], self.values[name] = self.mapping[source], self.cells[source], values

    def add_blank(self, name: str, source: str) -> None:
        """Add a field whose cells `expand` will take from another's column."""
        self.mapping[name], self.cells[name], self.distinct[name] = self.mapping[source], [""] * len(self), {"": ""}

    def expand(self, rows: Mapping[int, Sequence[Mapping[str, str]]]) -> None:
        """Before parsing: each of these rows becomes several, which differ from it in the cells given."""
        lines = [(index, own) for index in range(len(self)) for own in rows.get(index) or ({},)]
        if len(lines) > limits.MOST_ROWS:
            raise Unreadable(limits.TOO_MANY_ROWS)
        for name in {*self.cells, *(name for _, own in lines for name in own)}:
            self.cells[name] = [own[name] if name in own else self.cell(index, name) for index, own in lines]
            self.distinct[name] = {cell: cell for cell in self.cells[name]}
        self.row_numbers = array("i", (self.row_numbers[index] for index, _ in lines))

    def remove(self, index: int, why: str, label: str) -> None:
        """Before parsing: a row that is not data."""
        self.report.skipped.add(Fault(why, self.sheet.file, self.row_numbers.pop(index), value=label))
        self.file_rows, self.passed_over = self.file_rows - 1, self.passed_over + 1
        for name, cells in self.cells.items():
            if (cell := cells.pop(index)) not in cells:
                del self.distinct[name][cell]

    def error(self, index: int, name: str, message: str) -> None:
        self._drop(self.report.errors, index, name, message)

    def skip(self, index: int, name: str, message: str) -> None:
        if index not in self.dropped:
            self._drop(self.report.skipped, index, name, message)

    def warn(self, message: str) -> None:
        self.report.warnings.add(Fault(message, self.sheet.file))

    def fault(self, index: int, name: str, message: str) -> Fault:
        column = self.mapping.get(name, name)
        return Fault(message, self.sheet.file, self.row_numbers[index], column, str(self.cell(index, name)))

    def load(self, on_progress: OnProgress | None = None, *, footers: bool) -> None:
        """Equal cells share one string, so a million rows cost little more than their distinct values."""
        getters = {name: itemgetter(self.sheet.header.index(column)) for name, column in self._loaded.items()}
        last: Row = []
        for chunk in self.data_chunks(on_progress):
            for name, getter in getters.items():
                cells = list(map(getter, chunk))
                for column in self._fallbacks.get(name, ()):
                    self.filled_in[name, column] += self._fill_in(name, cells, column, chunk)
                self.cells[name].extend(map(self.distinct[name].setdefault, cells, cells))
            last = chunk[-1] if chunk else last
        if footers and len(self) > 1 and _is_footer(last):
            self.remove(-1, "This is a footer, not data.", next(filter(str.strip, last)))
        for (name, column), count in (+self.filled_in).items():
            self.warn(f"Rows with no {self.mapping[name]} are read by their {column}: {count:,}.")

    def _fill_in(self, name: str, cells: list[str], column: str, chunk: list[Row]) -> int:
        """Gives how many blank cells the other column has filled."""
        place, count = self.sheet.header.index(column), 0
        if blanks := {cell for cell in set(cells) if _is_blank(name, cell)}:
            for at, cell in enumerate(cells):
                if cell in blanks and not (_is_blank(name, spare := chunk[at][place]) or SCIENTIFIC.fullmatch(spare)):
                    cells[at], count = spare, count + 1
        return count

    def data_chunks(self, on_progress: OnProgress | None) -> Iterator[list[Row]]:
        sheet, end = self.sheet, 0
        for whole in sheet.grid.chunks(on_progress):
            chunk = whole[max(sheet.first_row - end, 0) :]
            end += len(whole)
            if end - sheet.first_row > limits.MOST_ROWS:
                raise Unreadable(limits.TOO_MANY_ROWS)
            numbers = range(end - len(chunk) + 1, end + 1)
            if self._is_regular(chunk):
                self.row_numbers.extend(numbers)
                self.file_rows += len(chunk)
                yield chunk
            else:
                yield list(self._data_rows(numbers, chunk))

    def _is_regular(self, chunk: list[Row]) -> bool:
        """Whether `_data_rows` would pass every row as it is. This is many times quicker."""
        if set(map(len, chunk)) != {self.sheet.width} or self.sheet.names in chunk:
            return False
        return all(map(str.strip, map(itemgetter(0), chunk))) or all(map(str.strip, map("".join, chunk)))

    def _data_rows(self, numbers: range, chunk: list[Row]) -> Iterator[Row]:
        sheet, width = self.sheet, self.sheet.width
        for number, row in zip(numbers, chunk, strict=True):
            if not any(map(str.strip, row)):
                continue
            if row == sheet.names and width > 1:
                self.report.skipped.add(Fault("This repeats the header.", sheet.file, number))
                self.passed_over += 1
            elif extra := "".join(row[width:]).strip():
                self.report.errors.add(Fault(_TOO_WIDE, sheet.file, number, str(width + 1), extra))
            else:
                self.row_numbers.append(number)
                self.file_rows += 1
                yield row + [""] * (width - len(row))

    def _drop(self, faults: Faults, index: int, name: str, message: str) -> None:
        faults.add(self.fault(index, name, message))
        self.dropped.add(index)


def _is_blank(name: str, cell: str) -> bool:
    text = cell.strip().lower()
    return not text or is_placeholder(text) or (name == "shopper" and (text == "0" or text in GUESTS))


def _is_footer(row: Row) -> bool:
    """A row of totals, or the fence that closes a table pasted from a chat."""
    label, *rest = (cell.strip() for cell in row if cell.strip())
    only_numbers = all(any(map(str.isdigit, cell)) for cell in rest)
    return label == "```" or (len(row) > 1 and only_numbers and bool(TOTAL.fullmatch(label)))


def rows_of(frame: Frame, row_type: Any) -> dict[int, Any]:
    """Each standing row by its index. A blank takes the row type's default."""
    for name, default in row_type._field_defaults.items():
        if default not in (None, ""):
            frame.values[name] = [default if value is None else value for value in frame.column(name)]
    return {index: row for index, row in enumerate(frame.rows(row_type)) if index not in frame.dropped}


def refuse_repeats(frame: Frame, keys: Iterable[tuple[int, Hashable]], name: str) -> None:
    first: dict[Hashable, int] = {}
    for index, key in keys:
        if (earlier := first.setdefault(key, index)) != index:
            frame.error(index, name, f"This is already given in row {frame.row_numbers[earlier]}.")


def without_repeats(frame: Frame, rows: dict[int, Any], key_length: int, name: str) -> dict[int, Any]:
    """A row that comes twice is skipped. One with the same key and other values is an error."""
    first: dict[Hashable, int] = {}
    for index, row in rows.items():
        if (earlier := first.setdefault(row[:key_length], index)) != index:
            number = frame.row_numbers[earlier]
            if row == rows[earlier]:
                frame.skip(index, name, f"This repeats row {number}.")
            else:
                frame.error(index, name, f"This is already given in row {number}, with other values.")
    return {index: rows[index] for index in first.values()}


def check_rules(frame: Frame, rules: dict[int, RuleRow]) -> None:
    from solvers.rules import InvalidRule, check_rule  # with SciPy, which would double the start-up of `convert`

    for index, row in rules.items():
        try:
            check_rule(row.rule, row._asdict())
        except InvalidRule as error:
            frame.error(index, "rule", str(error))
    refuse_reversed_days(frame, "from", "to")


def refuse_reversed_days(frame: Frame, first: str, last: str) -> None:
    for index, first_day, last_day in frame.tuples(first, last) if first in frame and last in frame else ():
        if first_day and last_day and last_day < first_day:
            frame.error(index, last, "The last day is before the first.")
