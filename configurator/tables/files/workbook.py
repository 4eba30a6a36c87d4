"""Excel workbooks, as the text that their cells show."""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, time
from functools import partial
from itertools import islice, repeat
from typing import Any

from configurator.chunking import chunks
from configurator.tables.faults import Unreadable
from configurator.tables.files.grid import (
    CHUNK_ROWS,
    HEAD_ROWS,
    PROGRESS_ROWS,
    Chunks,
    Grid,
    OnProgress,
    Row,
    StoredNumber,
)
from configurator.tables.files.packing import File

NO_RESULT = "#NO RESULT!"  # stands for a formula that was saved without its result

_FORMULA_END = re.compile(rb"</(?:\w+:)?f>")
_ESCAPE = re.compile(r"_x(00[0-7][0-9A-F])_")  # how Excel stores a carriage return, among others
_EXACT_DIGITS = 15  # Excel keeps no more

warnings.filterwarnings("ignore", module="openpyxl")  # of styles and extensions, which are not read


def workbook_grids(file: File) -> list[Grid]:
    """One for each visible sheet."""
    data = b"".join(file.blocks())
    parts = (part for part in File(file.name, partial(io.BytesIO, data)).members() if "worksheets/" in part.name)
    has_formulas = any(_FORMULA_END.search(block) for part in parts for block in part.blocks())
    with _library_errors():
        results = _load(data, data_only=True)
        formulas = _load(data, data_only=False) if has_formulas else None
        sheets = [sheet for sheet in results.worksheets if sheet.sheet_state == "visible"]
    grids = []
    for sheet in sheets:
        pair = (sheet, formulas and formulas[sheet.title])
        read_chunks = partial(_chunks, *pair, sheet.max_row)
        grids.append(Grid(read_chunks, list(islice(_rows(*pair), HEAD_ROWS)), sheet=sheet.title))
    return grids


def _load(data: bytes, *, data_only: bool) -> Any:
    from openpyxl import load_workbook  # few files need it

    return load_workbook(io.BytesIO(data), read_only=True, data_only=data_only, keep_links=False)


def _chunks(results: Any, formulas: Any, stated_rows: int | None, on_progress: OnProgress | None) -> Chunks:
    number = 0
    for chunk in chunks(_rows(results, formulas), CHUNK_ROWS):
        yield chunk
        number += len(chunk)
        if on_progress and stated_rows and number % PROGRESS_ROWS == 0:
            on_progress(min(number / stated_rows, 1.0))


def _rows(results: Any, formulas: Any) -> Iterator[Row]:
    for cells, sources in zip(_cells(results), _cells(formulas) if formulas else repeat(()), strict=False):
        row = [_text(cell) for cell in cells]
        for position, source in enumerate(sources):
            if source.data_type == "f" and not row[position] and cells[position].data_type == "n":
                row[position] = NO_RESULT
        yield row


def _cells(sheet: Any) -> Iterator[tuple[Any, ...]]:
    sheet.reset_dimensions()  # some exporters state too few rows, and the rest would be lost
    with _library_errors():
        yield from sheet.iter_rows()


def _text(cell: Any) -> str:
    text = cell_text(cell.value)
    if isinstance(text, StoredNumber) and text.isdigit() and set(cell.number_format) == {"0"}:  # 420 shown as 00420
        return StoredNumber(text.zfill(len(cell.number_format)))
    return text


def cell_text(value: object) -> str:
    if value is None or isinstance(value, str):
        return _ESCAPE.sub(lambda found: chr(int(found[1], 16)), value) if value and "_x" in value else value or ""
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    return StoredNumber(f"{value:.{_EXACT_DIGITS}G}")


@contextmanager
def _library_errors() -> Iterator[None]:
    try:
        yield
    except Exception as error:  # openpyxl has no one error for a damaged file
        raise Unreadable(f"The workbook is damaged ({error}). Open it and save it again.") from error
