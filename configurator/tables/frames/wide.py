"""An order export with one row for each order, and numbered columns for its items."""

import re
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from itertools import count

from configurator.tables.faults import Fault
from configurator.tables.files.grid import OnProgress, Row
from configurator.tables.files.sheet import column_key
from configurator.tables.frames.frame import Frame

_FIRST_ITEM = re.compile(r"(?<=item)1(?!\d)")


class WideFrame(Frame):
    """The mapping names the first item's columns. Every item becomes a row, as if it stood in those."""

    def fault(self, index: int, name: str, message: str) -> Fault:
        fault = super().fault(index, name, message)
        if name not in self.mapping:
            return fault
        item = self._items[index - bisect_left(self.row_numbers, self.row_numbers[index])]
        place = self.sheet.header.index(fault.column)
        return replace(fault, column=self.sheet.header[item.get(place) or place])

    @cached_property
    def _items(self) -> list[dict[int, int | None]]:
        """For each item, from the places of the first item's columns to those of its own, where it has them."""
        places = {column_key(name): place for place, name in enumerate(self.sheet.header)}
        firsts = [key for key in map(column_key, self.mapping.values()) if _FIRST_ITEM.search(key)]
        items: list[dict[int, int | None]] = []
        for number in count(1):
            keys = {first: _FIRST_ITEM.sub(str(number), first) for first in firsts}
            if not any(key in places for key in keys.values()):
                break
            items.append({places[first]: places.get(key) for first, key in keys.items()})
        return items or [{}]

    def _data_chunks(self, on_progress: OnProgress | None) -> Iterator[list[Row]]:
        for chunk in super()._data_chunks(on_progress):
            numbers = [self.row_numbers.pop() for _ in chunk][::-1]
            lines = [(number, line) for number, row in zip(numbers, chunk, strict=True) for line in self._lines(row)]
            self.row_numbers.extend(number for number, _ in lines)
            yield [line for _, line in lines]

    def _lines(self, row: Row) -> Iterator[Row]:
        """Up to the last item that is filled in. An order with none stays one row, to be reported."""
        items = [{first: "" if own is None else row[own] for first, own in item.items()} for item in self._items]
        last = max((at for at, cells in enumerate(items) if any(map(str.strip, cells.values()))), default=0)
        for cells in items[: last + 1]:
            yield [cells.get(place, cell) for place, cell in enumerate(row)]
