"""What a format reads from a file, and which of the file's columns holds it."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Literal

from configurator.tables.files.sheet import column_key, without_unit
from configurator.tables.limits import LARGEST_NUMBER

Kind = Literal["identifier", "text", "number", "whole", "date", "day", "link"]  # a date may have a time; a day has none
Sample = Mapping[str, Sequence[str]]  # each column's first cells

_AMOUNT, _DIGIT, _ANYTHING = re.compile(r"[1-9]"), re.compile(r"\d"), re.compile(r"\S")
_WORDS = re.compile(r"^(?!(simple|variable|variation|configurable|physical)$).*[^\W\d_]", re.IGNORECASE | re.DOTALL)


@dataclass(frozen=True)
class Field:
    name: str
    kind: Kind = "text"
    columns: str = ""  # the names that its column goes by, the likeliest first, between commas; by default its own
    required: bool = False
    least: float = -LARGEST_NUMBER
    most: float = LARGEST_NUMBER
    dispensable: bool = False  # an unreadable value is left blank with a warning, and its row is kept
    ignored: str = ""  # a pattern for what the format writes beside a value, or in place of one
    fallbacks: str = ""  # columns that stand in, row by row, where its own is blank
    date_order: str = ""  # the format's own
    unless: str = ""  # an earlier field that makes this one needless
    has_unit: bool = True  # if not, a column such as "Capacity (L)" is about something else

    @property
    def keys(self) -> tuple[str, ...]:
        return keys_of(self.columns or self.name)

    def without_ignored(self, cell: str) -> str:
        return re.sub(self.ignored, "", cell) if self.ignored else cell


@cache
def keys_of(columns: str) -> tuple[str, ...]:
    """Of names between commas."""
    return tuple(map(column_key, columns.split(",")))


def renamed(fields: Iterable[Field], **columns: str) -> list[Field]:
    """The same fields, of which some go by other column names."""
    return [replace(field, columns=columns.get(field.name, field.columns)) for field in fields]


def known_keys(fields: Iterable[Field]) -> set[str]:
    return {key for field in fields for key in field.keys}


def guess_mapping(
    fields: Sequence[Field], header: Sequence[str], settled: Mapping[str, str], sample: Sample | None = None
) -> dict[str, str]:
    """Each field that is not settled takes the likeliest column still free. Whole names go before "Price (EUR)".

    By the sample, a column that mostly holds what the field needs goes before one that seldom or never does.
    """
    mapping = dict(settled)
    for least in (0.5, 1e-9, 0.0) if sample else (0.0,):
        for spelling in (str, without_unit):
            columns = [(column_key(spelling(name)), name) for name in header]
            for field in fields:
                if field.name in mapping or field.unless in mapping or not (field.has_unit or spelling is str):
                    continue
                free = (name for key in field.keys for own, name in columns if own == key)
                suited = (name for name in free if not sample or _share_suited(field, sample[name]) >= least)
                if found := next((name for name in suited if name not in mapping.values()), ""):
                    mapping[field.name] = found
    return mapping


def fallback_columns(
    fields: Sequence[Field], header: Sequence[str], mapping: Mapping[str, str]
) -> dict[str, list[str]]:
    """For each field that is read from a column of its own name, the unread ones that may stand in for it."""
    found = {}
    for field in fields:
        own = mapping.get(field.name, "")
        if field.fallbacks and {column_key(own), column_key(without_unit(own))} & set(field.keys):
            keys = dict.fromkeys(keys_of(field.fallbacks))
            spare = [name for key in keys for name in header if column_key(name) == key]
            found[field.name] = [name for name in spare if name not in mapping.values()]
    return {name: columns for name, columns in found.items() if columns}


def _share_suited(field: Field, cells: Sequence[str]) -> float:
    if field.kind == "identifier" and field.fallbacks:  # its blanks are filled, and codes must not depend on the sample
        return 1.0
    if field.name in ("price", "cost"):
        pattern = _AMOUNT
    elif field.name in ("name", "category", "brand"):
        pattern = _WORDS
    else:
        pattern = _DIGIT if field.kind in ("number", "whole", "date", "day") else _ANYTHING
    return sum(bool(pattern.search(cell)) for cell in cells) / max(len(cells), 1)
