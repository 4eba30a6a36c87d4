"""A file as rows of text cells, before any of them is known to be the header."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

Row = list[str]
Chunks = Iterator[list[Row]]  # of CHUNK_ROWS rows each, so that the work on them can be done in bulk
OnProgress = Callable[[float], None]  # the share done, 0 to 1

CHUNK_ROWS = 500
PROGRESS_ROWS = 20_000
HEAD_ROWS = 100


class StoredNumber(str):
    """A workbook's number, spelled with a decimal point whatever the text around it uses."""

    __slots__ = ()


@dataclass(frozen=True)
class Grid:
    """One way to see a file: a sheet of a workbook, or text split at one separator."""

    chunks: Callable[[OnProgress | None], Chunks]
    head: list[Row]  # the first HEAD_ROWS or so
    separator: str = ""
    sheet: str = ""
