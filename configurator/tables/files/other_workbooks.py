"""Workbooks as xls, xlsb or ods. Their library gives values without formats, so 420 shown as 00420 is 420."""

import io
from collections.abc import Iterator
from functools import partial
from itertools import islice
from typing import Any

from configurator.chunking import chunks
from configurator.tables.faults import Unreadable
from configurator.tables.files.grid import CHUNK_ROWS, HEAD_ROWS, Chunks, Grid, OnProgress, Row
from configurator.tables.files.packing import File
from configurator.tables.files.workbook import cell_text


def other_workbook_grids(file: File) -> list[Grid]:
    """One for each visible sheet."""
    import python_calamine as calamine  # few files need it

    data = b"".join(file.blocks())
    try:
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
        shown = [sheet.name for sheet in book.sheets_metadata if sheet.visible == calamine.SheetVisibleEnum.Visible]
        sheets = [book.get_sheet_by_name(name) for name in shown]
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in the library is no Exception
        advice = "Save it as CSV or as an Excel workbook (.xlsx), without a password."
        raise Unreadable(f"This is not a table, or the workbook is damaged or locked ({error}). {advice}") from error
    return [Grid(partial(_chunks, sheet), list(islice(_rows(sheet), HEAD_ROWS)), sheet=sheet.name) for sheet in sheets]


def _chunks(sheet: Any, on_progress: OnProgress | None) -> Chunks:
    yield from chunks(_rows(sheet), CHUNK_ROWS)


def _rows(sheet: Any) -> Iterator[Row]:
    for values in sheet.iter_rows() if sheet.height else ():
        yield list(map(cell_text, values))
