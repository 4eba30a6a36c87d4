"""Workbooks as xls, xlsb or ods. Their library gives values without formats, so 420 shown as 00420 is 420."""

import json
import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from itertools import islice
from pathlib import Path

from configurator.chunking import chunks
from configurator.tables import limits
from configurator.tables.faults import Unreadable
from configurator.tables.files.grid import CHUNK_ROWS, HEAD_ROWS, Chunks, Grid, OnProgress, Row
from configurator.tables.files.packing import File
from configurator.tables.files.workbook import cell_text

_SCRIPT = Path(__file__).with_name("print_workbook.py")


def other_workbook_grids(file: File) -> list[Grid]:
    """One for each visible sheet. The library ends its process when memory runs out, so it gets one of its own."""
    command = [sys.executable, "-P", str(_SCRIPT), str(limits.MOST_WORKBOOK_CELLS)]
    done = subprocess.run(command, input=b"".join(file.blocks()), capture_output=True, check=False)
    if done.returncode:
        raise Unreadable(
            f"This is not a table, or the workbook is damaged, locked, or over {limits.MOST_WORKBOOK_CELLS:,} cells. "
            "Save it as CSV or as an Excel workbook (.xlsx), without a password."
        )
    sheets = ((json.loads(name), lines) for name, *lines in map(bytes.splitlines, done.stdout.split(b"\f")[1:]))
    return [Grid(partial(_chunks, lines), list(islice(_rows(lines), HEAD_ROWS)), sheet=name) for name, lines in sheets]


def _chunks(lines: list[bytes], on_progress: OnProgress | None) -> Chunks:
    yield from chunks(_rows(lines), CHUNK_ROWS)


def _rows(lines: list[bytes]) -> Iterator[Row]:
    return (list(map(cell_text, json.loads(line))) for line in lines)
