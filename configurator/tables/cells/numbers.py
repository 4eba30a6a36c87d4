"""Numbers and prices, with a decimal point or comma, grouping marks and currency signs."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from configurator.tables.cells.column import Column
from configurator.tables.cells.words import amount_in_words
from configurator.tables.fields import Field
from configurator.tables.files.grid import StoredNumber
from configurator.tables.limits import LARGEST_NUMBER
from configurator.tables.writing import unescape

# Digits that can only have a decimal point, if any: all but the likes of 1.234.
_PLAIN = re.compile(r"-?(?:[0-9]+|0\.[0-9]+|[0-9]+\.(?:[0-9]{1,2}|[0-9]{4,}))")
_PARTS = re.compile(
    r"(?P<sign>[-+]?)\s*(?P<before>(?:[^\d\s.,+-]+(?:\.(?=\s)|(?<=[a-z])\.)?)?)\s*(?P<late_sign>-?)"
    r"(?P<digits>[.,]?\d(?:[\d.,' ]*\d)?)(?P<exponent>[eE][-+]?\d+)?"
    r"(?:[.,][-–]?)?\s*(?P<after>[^\d\s-]*)(?P<end_sign>-?)"
)
_SPELLED = {
    mark: re.compile(rf"(?:\d*|[1-9]\d{{0,2}}(?:[{other}' ]\d{{2,3}})*[{other}' ]\d{{3}})(?:[{mark}]\d+)?")
    for mark, other in (".,", ",.")
}
_MARK_NAMES = {".": "point", ",": "comma"}


class _Amount(NamedTuple):
    digits: str
    sign: str
    exponent: str
    unit: str  # a currency, "%" or nothing

    def number(self, mark: str) -> float | None:
        if not _SPELLED[mark].fullmatch(self.digits):
            return None
        digits = re.sub(rf"[^\d{mark}]", "", self.digits).replace(",", ".")
        if self.exponent and len(digits) < len(self.digits):  # no one groups the digits before an exponent
            return None
        return float(f"{self.sign}{digits}{self.exponent}") / (100 if self.unit == "%" else 1)


class Numbers:
    """A column's distinct cells. `mark` is the decimal mark that they prove, if they prove one."""

    def __init__(self, cells: Iterable[str], field: Field, *, foreign: bool) -> None:
        self._field = field
        self._column = Column()
        self._amounts: dict[str, _Amount] = {}
        votes: Counter[str] = Counter()
        for cell in cells:
            if isinstance(cell, StoredNumber):
                self._column.values[cell] = float(cell)
            elif _PLAIN.fullmatch(cell):
                self._column.values[cell] = float(cell)
                votes["."] += "." in cell
            elif (amount := _amount(field.without_ignored(cell))) and (amount.unit != "%" or field.most == 1):
                self._amounts[cell] = amount
                marks = [mark for mark in _MARK_NAMES if amount.number(mark) is not None]
                votes.update(marks if len(marks) == 1 else [])
            elif foreign and (meaning := amount_in_words(field.name, cell)):
                self._in_words(cell, *meaning)
            elif field.without_ignored(cell):
                self._column.reject(cell, "This is not a number.")
        self.mark = max(_MARK_NAMES, key=votes.__getitem__) if votes.total() else ""

    def _in_words(self, cell: str, number: float | None) -> None:
        if number is not None:
            self._column.values[cell] = number
        reading = "blank" if number is None else "0" if number == 0 else "the number in it"
        if (note := f"This is read as {reading}, here and further down.") not in self._column.notes.values():
            self._column.notes[cell] = note

    @property
    def ambiguous(self) -> list[str]:
        """The cells that are one number with a decimal point and another with a decimal comma."""
        return [cell for cell, amount in self._amounts.items() if amount.number(".") != amount.number(",")]

    @property
    def currencies(self) -> dict[str, str]:
        """Each with a cell that has it."""
        return {amount.unit: cell for cell, amount in self._amounts.items() if amount.unit not in ("", "%")}

    def read(self, mark: str) -> Column:
        """With no mark given, cells that depend on it raise a question."""
        column = self._column
        if not mark and (cells := self.ambiguous):
            low, high = sorted((self._amounts[cells[0]].number(each) or 0.0 for each in _MARK_NAMES), key=abs)
            column.question = ("decimal", cells[0], f"This could be {low:g} or {high:g}. Choose the decimal mark.")
        mark = mark or "."
        mismatch = f"This is not a number with a decimal {_MARK_NAMES[mark]}, which is how this column is read."
        if mark == ",":
            pointed = (cell for cell in column.values if "." in cell and not isinstance(cell, StoredNumber))
            column.errors |= dict.fromkeys(pointed, mismatch)
        for cell, amount in self._amounts.items():
            if (number := amount.number(mark)) is None:
                column.errors[cell] = mismatch
            else:
                column.values[cell] = number
        if len(currencies := self.currencies) > 1:
            message = f"The column mixes currencies ({', '.join(currencies)}). The amounts are not converted."
            column.notes[list(currencies.values())[1]] = message
        return check_range(column, self._field)


def read_plain_numbers(cells: Iterable[str], field: Field) -> Column | None:
    """The column as a program wrote it, with decimal points and nothing else; None if it is not so."""
    try:
        return check_range(Column({cell: float(cell) for cell in cells if cell}), field)
    except ValueError:
        return None


def check_range(column: Column, field: Field) -> Column:
    least, most = field.least, field.most
    for cell, number in column.values.items():
        if not least <= number <= most:
            column.errors[cell] = _expected(field, number)
        elif field.kind == "whole":
            column.values[cell] = int(number)
            if not number.is_integer():
                column.errors[cell] = f"The {field.name} must be a whole number."
    return column


def _expected(field: Field, number: float) -> str:
    if field.most < LARGEST_NUMBER:
        return f"The {field.name} must be from {field.least:,.0f} to {field.most:,.0f}."
    if -LARGEST_NUMBER < number < field.least:
        return f"The {field.name} must be {field.least:g} or more."
    return "This is not a number of a usable size."


def _amount(cell: str) -> _Amount | None:
    text = unicodedata.normalize("NFKC", unescape(cell.strip())).replace("−", "-").replace("’", "'")
    if text.startswith("(") and text.endswith(")"):  # an accountant's minus
        text = f"-{text[1:-1]}"
    if not (parts := _PARTS.fullmatch(text)):
        return None
    sign = parts["sign"] + parts["late_sign"] + parts["end_sign"]
    units = [unit for unit in (parts["before"], parts["after"]) if unit]
    if len(sign) > 1 or not all(unit == "%" or _is_currency(unit) for unit in units):
        return None
    return _Amount(parts["digits"], sign, parts["exponent"] or "", units[-1] if units else "")


@lru_cache(maxsize=256)
def _is_currency(unit: str) -> bool:
    from price_parser import Price  # few files need it

    if len(unit) == 1:  # a lone letter is more often a measure, or the k of 5k
        return unicodedata.category(unit) == "Sc" or unit in "R円元"
    spellings = (unit, unit.upper()) if len(unit) == 3 else (unit,)
    return any((Price.fromstring(f"1 {each}").currency or "").rstrip(".") == each.rstrip(".") for each in spellings)
