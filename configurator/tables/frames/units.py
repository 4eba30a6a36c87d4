"""The rows between a header and its data, which give units, hints or the names in another language."""

import re

from configurator.tables.cells.column import is_placeholder, spreadsheet_error
from configurator.tables.cells.words import amount_in_words
from configurator.tables.frames.frame import Frame

_MOST_ROWS = 3
_UNIT = re.compile(r"[(\[].*[)\]]|[$€£¥%#]|(in )?(eur|usd|gbp|chf|[ac][ua]d|pcs|units?|each|stk\.?|stück|kg)", re.I)
_HINT = re.compile(r"# ?(required|optional)\b", re.IGNORECASE)  # as in Meta's catalog template


def remove_rows_of_units(frame: Frame) -> None:
    for _ in range(_MOST_ROWS):
        if len(frame) < 2 or not (label := _label(frame)):
            return
        frame.remove(0, "This row describes the columns, and is not data.", label)


def _label(frame: Frame) -> str:
    """A cell that shows that the first row is not data: it has words wherever the table has numbers."""
    first = {name: frame.cells[name][0].strip() for name in frame.mapping}
    if hint := next(filter(_HINT.match, first.values()), ""):
        return hint
    if all(not cell or is_placeholder(cell) or _UNIT.fullmatch(cell) for cell in first.values()):
        return next(filter(None, first.values()), "")
    kinds = {name: frame.fields[name].kind for name in first}
    amounts = {name: cell for name, cell in first.items() if kinds[name] in ("number", "whole", "date", "day")}
    if any(character.isdigit() for cell in amounts.values() for character in cell):
        return ""
    words = [
        cell
        for name, cell in amounts.items()
        if cell and not (is_placeholder(cell) or spreadsheet_error(cell) or amount_in_words(name, cell))
    ]
    is_unnamed = all(not cell or is_placeholder(cell) for name, cell in first.items() if name not in amounts)
    return words[0] if words and (is_unnamed or len(set(words)) > 1 or all(map(_UNIT.fullmatch, words))) else ""
