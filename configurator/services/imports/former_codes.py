"""What is stored from an earlier reading of the same file, and must not be added a second time.

An earlier release, or another choice of columns, may have read a product under another code, a shopper's lines as a
guest's, or a basket as one product.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import cached_property

from configurator.services.setup.history import Line
from configurator.tables.cells.text import tidy
from configurator.tables.importing.result import Reading
from configurator.tables.rows import HistoryRow, ProductRow

GUESTS = ("", "0")  # the first release took a shop's 0 for a shopper, in a file without statuses


def stored_under_other_codes(reading: Reading, stored: Mapping[str, ProductRow]) -> tuple[dict[str, str], list[str]]:
    """The stored code of each product that has a new one, and the stored products that are now variants."""
    in_file = {row.product for row in reading.rows}
    absent = {_plain(code): row for code, row in stored.items() if code not in in_file and not reading.is_ours}
    renamed: dict[str, str] = {}
    folded = []
    for code in (row.product for row in reading.rows) if absent else ():
        found = [absent.pop(code)] if code in absent else []
        for former, name in reading.former.get(code, ()):
            # A shop's IDs are small numbers, which another product may have as its code.
            if former in absent and _plain(absent[former].name).casefold() in (name.casefold(), former.casefold()):
                found.append(absent.pop(former))
        if found and code not in stored:
            renamed[code] = found.pop(0).product
        folded += [row.product for row in found]
    return renamed, folded


def _plain(text: str) -> str:
    text = tidy(text)
    return text[1:-1] if text[:1] == text[-1:] == '"' else text


class EarlierLines:
    """Tells which of the stored lines that a file lacks are its own, read otherwise."""

    def __init__(self, reading: Reading, rows: Sequence[HistoryRow], keys: Mapping[str, int]) -> None:
        self._reading, self._rows, self._keys = reading, rows, keys

    def is_read_again(self, shopper: str, line: Line) -> bool:
        if self._reading.is_ours or line.rating is not None:
            return False
        occasion = (line.order, line.date, "" if line.order else shopper)
        if line.product in self._regrouped and (line.order or line.date) and occasion in self._occasions:
            return True
        if line.order:
            return shopper in GUESTS and (line.product, line.order, line.date, _is_return(line.quantity)) in self._named
        sale = (line.product, line.date, _is_return(line.quantity))
        if shopper not in GUESTS:  # the file now has its order's number
            return (shopper, *sale) in self._amounts
        if "T" in line.date:
            return ("", *sale) in self._amounts
        # With no order or time to go by, another file's shopper may well have bought the same on that day.
        return self._reading.names_guests and self._amounts.get(("", *sale)) == (line.quantity or 1)

    @cached_property
    def _regrouped(self) -> set[int]:
        """The products that were read as one with others, and those under whose code they were."""
        names, codes = {item.name for item in set(self._reading.items)}, set()
        for code, formers in self._reading.former.items():
            if shared := {former.sku for former in formers} - names:
                codes |= {code, *shared}
        return {key for code, key in self._keys.items() if _plain(code) in codes} if codes else set()

    @cached_property
    def _occasions(self) -> set[tuple[str, str, str]]:
        return {(row.order, row.date, "" if row.order else row.shopper) for row in self._rows}

    @cached_property
    def _named(self) -> set[tuple[int, str, str, bool]]:
        keys = self._keys
        return {(keys[row.product], row.order, row.date, _is_return(row.quantity)) for row in self._rows if row.shopper}

    @cached_property
    def _amounts(self) -> Mapping[tuple[str, int, str, bool], float]:
        """Lines without an order were summed by date: each shopper's, and as guests' everyone's."""
        amounts: dict[tuple[str, int, str, bool], float] = defaultdict(float)
        for row in self._rows:
            for owner in {row.shopper, ""} if row.rating is None else ():
                amounts[owner, self._keys[row.product], row.date, _is_return(row.quantity)] += row.quantity or 1
        return amounts


def _is_return(quantity: float | None) -> bool:
    return (quantity or 0) < 0
