"""A file as rows of text cells, before any of them is known to be the header."""

from collections.abc import Callable, Generator
from dataclasses import dataclass

Row = list[str]
Rows = Generator[Row, None, None]
OnProgress = Callable[[float], None]  # the share done, 0 to 1

PROGRESS_ROWS = 20_000
HEAD_ROWS = 100


class StoredNumber(str):
    """A workbook's number, spelled with a decimal point whatever the text around it uses."""

    __slots__ = ()


@dataclass(frozen=True)
class Grid:
    """One way to see a file: a sheet of a workbook, or text split at one separator."""

    rows: Callable[[OnProgress | None], Rows]
    head: list[Row]  # the first HEAD_ROWS or so
    separator: str = ""
    sheet: str = ""
