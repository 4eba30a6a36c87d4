"""Where the table is in a file: its separator or sheet, and its header row."""

import hashlib
import re
import unicodedata
from collections import Counter
from collections.abc import Set
from dataclasses import dataclass
from functools import cached_property

from configurator.tables.faults import Fault, Report, Unreadable
from configurator.tables.files.encodings import find_encoding
from configurator.tables.files.feed import feed_grid, is_feed
from configurator.tables.files.grid import Grid, Row
from configurator.tables.files.other_workbooks import other_workbook_grids
from configurator.tables.files.packing import File
from configurator.tables.files.text import Survey, Text
from configurator.tables.files.workbook import workbook_grids
from configurator.tables.options import ReadOptions

_DATA = re.compile(r"[-+]?[\d.,]+|\S+@\S+")
_DECIMAL = re.compile(r"-?\d+([.,]\d+)?")
_UNIT = re.compile(r"\s*[(\[（［].*[)\]）］]\s*$")


@dataclass(frozen=True)
class Sheet:
    file: str
    grid: Grid
    names: Row  # the header as written; empty if there is none
    first_row: int  # how many rows come before the data
    width: int

    @cached_property
    def header(self) -> tuple[str, ...]:
        """A distinct name for every column."""
        header: dict[str, None] = {}
        for position in range(self.width):
            name = (self.names[position].strip() if self.names else "") or f"Column {position + 1}"
            header[f"{name} (column {position + 1})" if name in header else name] = None
        return tuple(header)

    @cached_property
    def sample(self) -> list[Row]:
        rows = (row for row in self.grid.head[self.first_row :] if _filled(row))
        return [(row + [""] * self.width)[: self.width] for row in rows]

    @cached_property
    def columns(self) -> dict[str, list[str]]:
        """The sample, by column."""
        return {name: [row[place].strip() for row in self.sample] for place, name in enumerate(self.header)}

    @cached_property
    def keys(self) -> set[str]:
        return {column_key(spelling) for name in self.names for spelling in (name, without_unit(name))}

    @property
    def signature(self) -> str:
        """The same for every file with these columns, whatever their order, case and spacing."""
        return hashlib.sha256("\n".join(sorted(map(column_key, self.header))).encode()).hexdigest()[:32]


def column_key(name: str) -> str:
    """A column's name without case, spaces and punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", name).casefold())) or name


def without_unit(name: str) -> str:
    """Price (EUR) is Price."""
    return _UNIT.sub("", name) or name


def open_text(file: File, options: ReadOptions, report: Report) -> Text:
    survey = Survey.of(file)
    encoding = find_encoding(file, options.encoding)
    if encoding.assumption:
        report.warnings.add(Fault(encoding.assumption, file.name))
    return Text(file, encoding, survey, report)


def open_grids(file: File, options: ReadOptions, report: Report) -> list[Grid]:
    if file.is_xlsx:
        return workbook_grids(file)
    if file.is_other_workbook:
        return other_workbook_grids(file)
    return [feed_grid(file)] if is_feed(file) else open_text(file, options, report).grids()


def chosen_grids(grids: list[Grid], sheet: str) -> list[Grid]:
    sheets = [grid.sheet for grid in grids if grid.sheet]
    if sheet and sheets and sheet not in sheets:
        raise Unreadable(f"There is no sheet {sheet!r}. Choose one of: {', '.join(sheets)}.", option="sheet")
    return [grid for grid in grids if grid.sheet == sheet] or grids


def find_sheet(file: str, grids: list[Grid], known: Set[str], has_header: bool | None, report: Report) -> Sheet:
    """The grid whose header has the most `known` column keys, or else the most regular one."""
    sheets = [_locate(file, grid, known, has_header) for grid in grids if any(map(_filled, grid.head))]
    if not sheets:
        raise Unreadable("The file is empty.")
    sheets = _with_spaces_as_last_resort(sheets, known)
    best = max(sheets, key=lambda sheet: (_known(sheet.names, known), _regularity(sheet)))
    if best.grid.sheet and len(sheets) > 1:
        others = ", ".join(sheet.grid.sheet for sheet in sheets if sheet is not best)
        report.warnings.add(Fault(f"The sheet {best.grid.sheet!r} is read, and not: {others}.", file))
    above = best.grid.head[: best.first_row - bool(best.names)]
    if any(map(_filled, above)):
        report.warnings.add(Fault("The table starts here. The rows above are not read.", file, len(above) + 1))
    return best


def _with_spaces_as_last_resort(sheets: list[Sheet], known: Set[str]) -> list[Sheet]:
    """Names and values hold spaces too, so spaces separate only numbers, or where nothing else does."""
    spaced = [sheet for sheet in sheets if sheet.grid.separator == " " and sheet.width > 1]
    others = [sheet for sheet in sheets if sheet.grid.separator != " "]
    if any(_known(sheet.names, known) for sheet in others):
        return others
    if spaced and spaced[0].width > 2 and all(_DECIMAL.fullmatch(cell) for row in spaced[0].sample for cell in row):
        return spaced
    return others if any(sheet.width > 1 and _regularity(sheet) > 0.5 for sheet in others) else sheets


def _locate(file: str, grid: Grid, known: Set[str], has_header: bool | None) -> Sheet:
    rows = {position: row for position, row in enumerate(grid.head) if _filled(row)}
    usual = Counter(map(_filled, rows.values())).most_common(1)[0][0]
    start = next(
        position for position, row in rows.items() if _filled(row) >= min(usual, 2) and not _is_comment(row, usual)
    )
    # Values such as "parent" and "visible" are column names elsewhere, but a header has few numbers beside them.
    named = max(rows, key=lambda at: _known(rows[at], known) - (at > start) * sum(map(_is_number, rows[at])))
    names = _known(rows[named], known)
    if has_header is not False and names and (names > 1 or named <= start or usual == 1):
        start, has_header = named, True
    elif has_header is None:
        has_header = not _is_data(rows[start], [row for position, row in rows.items() if position > start])
    if has_header:
        return Sheet(file, grid, rows[start], start + 1, _width(rows[start]))
    return Sheet(file, grid, [], start, max(_width(row) for position, row in rows.items() if position >= start))


def _is_comment(row: Row, usual: int) -> bool:
    return row[0].startswith("# ") and _filled(row) != usual


def _is_data(row: Row, below: list[Row]) -> bool:
    """Column names are not numbers or emails, and do not come again among the values."""
    values = {cell.strip() for later in below for cell in later} - {""}
    return any(_DATA.fullmatch(cell.strip()) or cell.strip() in values for cell in row)


def _is_number(cell: str) -> bool:
    return bool(_DECIMAL.fullmatch(cell))


def _known(row: Row, known: Set[str]) -> int:
    return len({column_key(without_unit(cell)) for cell in row if len(cell) < 100} & known)


def _regularity(sheet: Sheet) -> float:
    """The share of rows as wide as the header. One column is always regular, so it counts for less."""
    rows = [row for row in sheet.grid.head[sheet.first_row :] if _filled(row)]
    share = sum(_width(row) <= sheet.width <= len(row) for row in rows) / max(len(rows), 1)
    return share / 2 if sheet.width == 1 else share


def _filled(row: Row) -> int:
    return sum(bool(cell.strip()) for cell in row)


def _width(row: Row) -> int:
    return max((position + 1 for position, cell in enumerate(row) if cell.strip()), default=0)
