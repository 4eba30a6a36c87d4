"""What a format reads from a file, and which of the file's columns holds it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from configurator.tables.files.sheet import column_key, without_unit
from configurator.tables.limits import LARGEST_NUMBER

Kind = Literal["identifier", "text", "number", "whole", "date", "day", "link"]  # a date may have a time; a day has none


@dataclass(frozen=True)
class Field:
    name: str
    kind: Kind = "text"
    columns: str = ""  # the names that its column goes by, the likeliest first, between commas; by default its own
    required: bool = False
    least: float = -LARGEST_NUMBER
    most: float = LARGEST_NUMBER
    dispensable: bool = False  # an unreadable value is left blank with a warning, and its row is kept
    blank: str = ""  # a word that the format writes in place of a value
    unless: str = ""  # an earlier field that makes this one needless
    has_unit: bool = True  # if not, a column such as "Capacity (L)" is about something else

    @property
    def keys(self) -> list[str]:
        return [column_key(name) for name in (self.columns or self.name).split(",")]


def renamed(fields: Iterable[Field], **columns: str) -> list[Field]:
    """The same fields, of which some go by other column names."""
    return [replace(field, columns=columns.get(field.name, field.columns)) for field in fields]


def known_keys(fields: Iterable[Field]) -> set[str]:
    return {key for field in fields for key in field.keys}


def guess_mapping(fields: Sequence[Field], header: Sequence[str], settled: Mapping[str, str]) -> dict[str, str]:
    """Each field that is not settled takes the likeliest column still free. Whole names go before "Price (EUR)"."""
    mapping = dict(settled)
    for spelling in (str, without_unit):
        columns = {column_key(spelling(name)): name for name in reversed(header)}
        for field in fields:
            free = [columns[key] for key in field.keys if key in columns and columns[key] not in mapping.values()]
            if free and field.unless not in mapping and (field.has_unit or spelling is str):
                mapping.setdefault(field.name, free[0])
    return mapping
