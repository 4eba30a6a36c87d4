"""Names and identifiers. They stay text: 00420 is not 420."""

import html
import re
import unicodedata
from collections.abc import Collection, Iterable
from html.entities import html5
from itertools import filterfalse

from configurator.tables.cells.column import Column, spreadsheet_error
from configurator.tables.limits import MOST_IDENTIFIER_CHARACTERS
from configurator.tables.writing import SCIENTIFIC, unescape, unshield

_SIMPLE = re.compile(r"#?[0-9]{1,99}|(?!NULL|NaN|nan)[0-9]{0,99}[A-Za-z](?!.*_x0)[A-Za-z0-9@._/-]{0,99}")
_INVISIBLE = re.compile(r"\x1b\[[0-9;]*m|[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\u200b\ufeff]")
_ENTITY = re.compile(r"&(?:amp;)*(#\d{1,7};|#[xX][0-9a-fA-F]{1,6};|[A-Za-z][A-Za-z0-9]{1,31};)")
_EXCEL_ESCAPE = re.compile(r"_x(000[9AD])_", re.IGNORECASE)  # left in by programs that convert workbooks
_KEPT_AS_TEXT = re.compile(r'="([^"]*)"|\'(\d+)')  # two ways to keep a spreadsheet off a code's leading zeros
_WHOLE_WITH_POINT = re.compile(r"(\d+)[.,]0+")
_GROUPED = re.compile(r"[1-9]\d{0,2}(?:[, ]\d{3})+")
_DAMAGED = "A spreadsheet has damaged this code by rounding it. Export again, with the column formatted as text."
_LINK = re.compile(r"https?://[^\s/\\?#\x00-\x1f][^\x00-\x1f]*", re.IGNORECASE)


def read_texts(cells: Iterable[str], *, foreign: bool) -> Column:
    """`foreign` text is tidied. Our own exports are only trimmed, so that they import unchanged."""
    column = Column()
    for cell in cells:
        if foreign and cell.startswith("#") and (message := spreadsheet_error(cell)):
            column.errors[cell] = message
        elif foreign:
            column.values[cell] = unescape(tidy(cell))
        else:
            column.values[cell] = unshield(unescape(cell.replace("\0", "").strip()))
    return column


def read_identifiers(cells: Collection[str], *, foreign: bool) -> Column:
    """A million order numbers are mostly simple, and those are left as they are without a closer look."""
    unusual = list(filterfalse(_SIMPLE.fullmatch, cells))
    column = read_texts(unusual, foreign=foreign)
    if foreign:
        _undo_spreadsheet(column, is_whole_column=len(unusual) == len(cells))
    rounded = (cell for cell, code in column.values.items() if SCIENTIFIC.fullmatch(code))
    column.skipped = {cell: _DAMAGED for cell in rounded if not cell.endswith("'")}  # else it was shielded
    check_lengths(column)
    return column


def read_verbatim(cells: Iterable[str], *, escaped: bool) -> Column:
    column = Column({cell: unescape(cell) if escaped else cell for cell in cells})
    column.errors = {cell: "Text cannot hold a NUL character." for cell in column.values if "\0" in cell}
    return column


def check_lengths(column: Column) -> None:
    for cell, code in column.values.items():
        if len(code) > MOST_IDENTIFIER_CHARACTERS:
            column.errors[cell] = f"An identifier has at most {MOST_IDENTIFIER_CHARACTERS} characters."


def tidy(cell: str) -> str:
    if "&" in cell:
        cell = _ENTITY.sub(_character, cell)
    if "_x" in cell:
        cell = _EXCEL_ESCAPE.sub(lambda found: chr(int(found[1], 16)), cell)
    if not (cell.isascii() and cell.isprintable()):
        cell = unicodedata.normalize("NFC", _INVISIBLE.sub("", cell)).replace("\xa0", " ")
    return cell.strip()


def _character(entity: re.Match[str]) -> str:
    """Shops escape what is escaped already, as in &amp;quot;. What only looks like an entity stays."""
    name = entity[1]
    return html.unescape(f"&{name}") if name.startswith("#") or name in html5 else f"&{name}"


def _undo_spreadsheet(column: Column, *, is_whole_column: bool) -> None:
    codes = column.values
    for cell, code in codes.items():
        if kept := _KEPT_AS_TEXT.fullmatch(code):
            codes[cell] = kept[1] or kept[2] or ""
        elif code in ("NULL", "NaN", "nan", "\\N"):
            codes[cell] = ""
            column.reject(cell, "")
    filled = [cell for cell, code in codes.items() if code]
    if is_whole_column and filled and all(_WHOLE_WITH_POINT.fullmatch(codes[cell]) for cell in filled):
        column.notes[filled[0]] = "Every code in this column was saved as a decimal number. The .0 is dropped."
        codes.update({cell: _WHOLE_WITH_POINT.sub(r"\1", codes[cell]) for cell in filled})
    elif grouped := next((cell for cell in filled if _GROUPED.fullmatch(codes[cell])), ""):
        column.notes[grouped] = "This code looks formatted as a number. It is kept as written, and matches only that."


def is_link(text: str) -> bool:
    return bool(_LINK.fullmatch(text))


def read_links(cells: Iterable[str], *, foreign: bool) -> Column:
    column = Column()
    for cell in cells:
        if is_link(link := cell.strip().replace("&amp;", "&") if foreign else cell.strip()):
            column.values[cell] = link
        else:
            column.reject(cell, "This is not an http or https address.")
    return column
