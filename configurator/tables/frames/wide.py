"""Files with several values across a row: numbered columns, and a matrix of who knows whom."""

import re
from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property

from configurator.tables.cells.column import is_placeholder
from configurator.tables.cells.words import is_no, is_yes
from configurator.tables.faults import Fault
from configurator.tables.files.grid import OnProgress, Row
from configurator.tables.files.sheet import Sheet, column_key
from configurator.tables.frames.frame import Frame
from configurator.tables.writing import TOTAL

# The fields that a row may have several of. It has, if the first of them that is read has numbered columns.
_REPEATED = ("friend", "product", "item", "name", "strength", "quantity", "price", "total", "item_id", "item_total")
_NUMBER = re.compile(r"\d+")
_MARK = re.compile(r"\d+(?:[.,]\d+)?|[✓✔]?")


def numbered_columns(header: Sequence[str], mapping: Mapping[str, str]) -> list[dict[int, int | None]]:
    """For each item, from the places of the first item's columns to those of its own, where it has them."""
    series = {header.index(mapping[name]): _series(header, mapping[name]) for name in _REPEATED if name in mapping}
    if len(numbers := next(iter(series.values()), {})) < 2:
        return []
    return [{first: places.get(number) for first, places in series.items()} for number in sorted(numbers)]


def _series(header: Sequence[str], first: str) -> dict[int, int]:
    """The places of Friend, Friend 2 and Friend 3, or of Item 1 SKU and Item 2 SKU, by their numbers."""
    if _NUMBER.findall(first) not in ([], ["1"]):
        return {1: header.index(first)}
    stem = _stem(first)
    stems = (stem, f"{stem}column") if stem.startswith("friend") else (stem,)  # a survey may not number them
    found = ((place, _NUMBER.findall(name)) for place, name in enumerate(header) if _stem(name) in stems)
    return {int(numbers[0]): place for place, numbers in found if len(numbers) == 1} | {1: header.index(first)}


def _stem(name: str) -> str:
    return column_key(_NUMBER.sub("", name))


class _SpreadFrame(Frame):
    """Each of the file's rows becomes the rows that `_lines` gives."""

    def data_chunks(self, on_progress: OnProgress | None) -> Iterator[list[Row]]:
        for chunk in super().data_chunks(on_progress):
            numbers = [self.row_numbers.pop() for _ in chunk][::-1]
            lines = [(number, line) for number, row in zip(numbers, chunk, strict=True) for line in self._lines(row)]
            self.row_numbers.extend(number for number, _ in lines)
            yield [line for _, line in lines]

    def _lines(self, row: Row) -> Iterator[Row]:
        raise NotImplementedError


class WideFrame(_SpreadFrame):
    """The mapping names the first item's columns. Every item becomes a row, as if it stood in those."""

    @property
    def columns_read(self) -> set[str]:
        places = {place for item in self._items for place in item.values() if place is not None}
        return super().columns_read | {self.sheet.header[place] for place in places}

    def fault(self, index: int, name: str, message: str) -> Fault:
        fault = super().fault(index, name, message)
        item = index - bisect_left(self.row_numbers, self.row_numbers[index])
        if name not in self.mapping or item >= len(self._items):
            return fault
        place = self.sheet.header.index(fault.column)
        return replace(fault, column=self.sheet.header[self._items[item].get(place) or place])

    @cached_property
    def _items(self) -> list[dict[int, int | None]]:
        return numbered_columns(self.sheet.header, self.mapping)

    def _lines(self, row: Row) -> Iterator[Row]:
        """Up to the last item that is filled in. A row with none stays one row, to be reported."""
        items = [{first: "" if own is None else row[own] for first, own in item.items()} for item in self._items]
        last = max((at for at, cells in enumerate(items) if any(map(str.strip, cells.values()))), default=0)
        for cells in items[: last + 1]:
            yield [cells.get(place, cell) for place, cell in enumerate(row)]


class MatrixFrame(_SpreadFrame):
    """Every marked cell becomes a row of shopper, friend and strength, in the first three columns."""

    @property
    def columns_read(self) -> set[str]:
        return set(self.sheet.header)

    @cached_property
    def _friends(self) -> list[tuple[int, str]]:
        """By their places, and spelled as they are down the side."""
        down = {row[0].strip().casefold(): row[0] for row in self.sheet.sample}
        return [(place, down.get(name, self.sheet.names[place])) for place, name in _across(self.sheet.names).items()]

    def _lines(self, row: Row) -> Iterator[Row]:
        for place, friend in () if TOTAL.fullmatch(row[0].strip()) else self._friends:
            cell = row[place].strip()
            if cell.strip("0.,") and not (is_no(cell) or is_placeholder(cell)) and friend.strip() != row[0].strip():
                yield [row[0], friend, "1" if is_yes(cell) or cell in "✓✔" else cell]


def _across(names: Row) -> dict[int, str]:
    named = ((place, name.strip().casefold()) for place, name in enumerate(names))
    return {place: name for place, name in named if place and name and not TOTAL.fullmatch(name)}


def as_matrix(sheet: Sheet) -> Sheet | None:
    """A matrix's header is names that come again below it, and so it is first taken for data."""
    if not sheet.names and sheet.sample:
        sheet = replace(sheet, names=sheet.sample[0], first_row=sheet.first_row + 1)
    return sheet if sheet.names and _is_matrix(sheet.names, sheet.sample) else None


def _is_matrix(names: Row, rows: Sequence[Row]) -> bool:
    """The people across the top are those down the side, and between them are only marks."""
    across, down = list(_across(names).values()), {row[0].strip().casefold() for row in rows}
    if len(set(across)) < max(len(across), 2) or len(down) < len(rows) or names[0].strip().casefold() in down:
        return False
    cells = {cell.strip() for row in rows for cell in row[1:]}
    are_marks = all(_MARK.fullmatch(cell) or is_yes(cell) or is_no(cell) or is_placeholder(cell) for cell in cells)
    return are_marks and not names[0].strip().isdigit() and 2 * len(down.intersection(across)) > len(down)
