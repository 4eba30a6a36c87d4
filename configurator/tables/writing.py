"""The one CSV writer. Its files open properly in Excel, hold no formula, and are read back unchanged."""

import codecs
import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from configurator.chunking import chunks

# Text that already starts with the escape gets one more, so that reading can always take one off.
_FORMULA = re.compile(r"'*(?:[\t\r]|\s*[=+\-@＝＋－＠])")
_NEGATIVE_NUMBER = re.compile(r"-[0-9]+(?:\.[0-9]+)?")
SCIENTIFIC = re.compile(r"\d(?:[.,]\d+)?E\+\d{2,}", re.IGNORECASE)  # what a spreadsheet makes of a long code
TOTAL = re.compile(r"(grand |sub-?)?totals?:?|sum|summe|gesamt", re.IGNORECASE)


def escape(text: str) -> str:
    """Put an apostrophe before whatever a spreadsheet would run."""
    return f"'{text}" if _FORMULA.match(text) and not _NEGATIVE_NUMBER.fullmatch(text) else text


def unescape(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def shielded(row: Iterable[object]) -> list[object]:
    """With apostrophes around any text that importing would trim, or take for a damaged code or a row of totals."""
    return [f"'{value}'" if isinstance(value, str) and _is_fragile(value) else value for value in row]


def unshield(text: str) -> str:
    return text[1:-1] if text.startswith("'") and text.endswith("'") and _is_fragile(text[1:-1]) else text


def _is_fragile(text: str) -> bool:
    text = text.strip("'")
    return text != text.strip() or bool(SCIENTIFIC.fullmatch(text) or TOTAL.fullmatch(text))


def csv_bytes(header: Sequence[str], rows: Iterable[Iterable[object]]) -> bytes:
    return b"".join(csv_chunks(header, rows))


def csv_chunks(header: Sequence[str], rows: Iterable[Iterable[object]]) -> Iterator[bytes]:
    """For a download. Without the byte-order mark, Excel would read it in the machine's code page."""
    yield codecs.BOM_UTF8
    for text in csv_text(header, rows):
        yield text.encode()


def csv_text(header: Sequence[str], rows: Iterable[Iterable[object]], *, escaped: bool = True) -> Iterator[str]:
    """The table in pieces. None is written blank, and a float so that it reads back exactly."""
    for chunk in chunks(chain([header], rows)):
        buffer = io.StringIO()
        csv.writer(buffer).writerows([_cell(value, escaped) for value in row] for row in chunk)
        yield buffer.getvalue()


def _cell(value: object, escaped: bool) -> str:
    if value is None:
        return ""
    if isinstance(value, float):
        return str(value).removesuffix(".0")
    return escape(str(value)) if escaped else str(value)
