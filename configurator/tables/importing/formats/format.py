"""What a format is."""

from collections.abc import Callable, Sequence, Set
from dataclasses import dataclass
from typing import Any

from configurator.tables.fields import Field, keys_of
from configurator.tables.files.sheet import Sheet
from configurator.tables.frames.frame import Frame
from configurator.tables.importing.result import Reading


@dataclass(frozen=True)
class Format:
    label: str
    fields: Sequence[Field]
    build: Callable[[Frame, Reading], None]  # fills the reading's rows and columns from the frame's values
    marks: Sequence[str] = ()  # how to tell it: the header has one of the names in each of these
    one_of: Sequence[str] = ()  # fields of which at least one needs a column
    is_private: bool = False  # such a file has details of people beside what planning needs
    is_plain: bool = False  # no shop's own format, so its columns are only guessed
    frame_type: type[Frame] = Frame
    split: Callable[[Frame], None] | None = None  # parts the cells that hold lists, before they are parsed
    has_former_codes: bool = True  # the first release may have read the file as a plain list, with other codes
    by_values: Callable[[Sheet], dict[str, str]] | None = None  # fields whose column shows, and so tells the format

    def fits(self, sheet: Sheet) -> bool:
        return self.has_marks(sheet.keys) and (self.by_values is None or bool(self.by_values(sheet)))

    def has_marks(self, column_keys: Set[str]) -> bool:
        return all(not column_keys.isdisjoint(keys_of(names)) for names in self.marks)


def fill_rows(frame: Frame, reading: Reading, rows: dict[int, Any]) -> None:
    reading.rows = list(rows.values())
    reading.row_numbers = [frame.row_numbers[index] for index in rows]
