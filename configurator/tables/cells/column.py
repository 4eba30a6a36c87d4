"""What reading a column's distinct cells gives."""

import re
from dataclasses import dataclass, field
from typing import Any

from configurator.tables.files.workbook import NO_RESULT

_SPREADSHEET_ERROR = re.compile(r"#(N/A|REF!|VALUE!|DIV/0!|NAME\?|NUM!|NULL!|SPILL!|CALC!)|#{4,}")
_PLACEHOLDERS = {"n/a", "na", "nan", "nat", "null", "none", "\\n", "-", "--", "–", "—", "(null)", "(blank)", "<na>"}
_ZERO_DATE = re.compile(r"(0{1,4}([-/.]0{1,4}){2}|0{8}|0001-01-01|0?[01][-/.]0?[01][-/.]1900)([ T][0:.]+( ?[AP]M)?Z?)?")


@dataclass
class Column:
    """Keyed by cells as the file has them. A cell not in `values` is blank, or an identifier as it stands."""

    values: dict[str, Any] = field(default_factory=dict)
    errors: dict[str, str] = field(default_factory=dict)
    skipped: dict[str, str] = field(default_factory=dict)
    notes: dict[str, str] = field(default_factory=dict)  # about the whole column, and told once, at this cell
    question: tuple[str, str, str] | None = None  # the option that would settle it, an example cell, the message

    def reject(self, cell: str, message: str) -> None:
        """Refuse a cell that is no number or date, unless it is a usual way to write a blank."""
        if is_placeholder(cell):
            self.notes[cell] = "This is read as blank, here and further down."
        elif cell.strip():
            self.errors[cell] = spreadsheet_error(cell) or message


def is_placeholder(cell: str) -> bool:
    return cell.strip().lower() in _PLACEHOLDERS or is_zero_date(cell)


def is_zero_date(cell: str) -> bool:
    """How databases and spreadsheets write that there is no date."""
    return bool(_ZERO_DATE.fullmatch(cell.strip()))


def spreadsheet_error(cell: str) -> str:
    if cell == NO_RESULT:
        return "This formula was saved without its result. Open the workbook in a spreadsheet and save it again."
    return "This is a spreadsheet's error, not a value." if _SPREADSHEET_ERROR.fullmatch(cell.strip()) else ""
