"""What a reading left aside, said aloud: nothing in a file goes missing in silence."""

import re

from configurator.tables.frames.frame import Frame
from configurator.tables.importing.result import Reading
from configurator.wording import counted, listed

_MOST_NAMED = 100
# Columns that may tell one guest from another, the surest first.
_PERSONAL = (r"mail", r"phone|mobile|telefon", r"(customer|buyer|client|billing|full|ship).*name|name.*billing")


def account_for_rows(frame: Frame, reading: Reading) -> str:
    """Such as “25 rows: 18 products and 7 variations”."""
    tally = +reading.tally or {reading.table.removesuffix("s"): len(frame) - len(frame.dropped)}
    parts = [counted(count, noun) for noun, count in tally.items()]
    if left_out := len(frame.dropped) + frame.passed_over:
        parts.append(f"{left_out:,} skipped")
    lines = f", read as {counted(len(frame) + frame.passed_over, 'line')}" if frame.file_rows != len(frame) else ""
    return f"{counted(frame.file_rows + frame.passed_over, 'row')}{lines}: {listed(parts, len(parts))}."


def tell_unread(frame: Frame) -> None:
    """Those with values come first."""
    filled = {name for name, cells in frame.sheet.columns.items() if any(cells)}
    if unread := sorted(_unread(frame), key=lambda column: column not in filled):
        more = f" and {len(unread) - _MOST_NAMED:,} more" if len(unread) > _MOST_NAMED else ""
        frame.warn(f"These columns are not read: {', '.join(unread[:_MOST_NAMED])}{more}.")


def tell_of_guests(frame: Frame, guests: int, lines: int) -> None:
    if "shopper" in frame or "guest" in frame:
        message = f"Lines with no shopper count as guests': {guests:,} of {lines:,}."
    else:
        message = "There is no column of shoppers, so every line counts as a guest's."
    if column := _naming_guests(frame):
        message += f" The column {column} could name them: read it as the guest."
    frame.warn(message)


def _naming_guests(frame: Frame) -> str:
    """Of the likely columns, the one that the most guests' lines have, as far as the first rows show."""
    columns = frame.sheet.columns
    guests = [at for at, shopper in enumerate(columns.get(frame.mapping.get("shopper", ""), ())) if not shopper]
    filled = {
        name: sum(bool(columns[name][at]) for at in guests) if guests else sum(map(bool, columns[name]))
        for pattern in _PERSONAL
        for name in _unread(frame)
        if re.search(pattern, name, re.IGNORECASE) and "marketing" not in name.lower()
    }
    return max((name for name in filled if filled[name]), key=filled.__getitem__, default="")


def _unread(frame: Frame) -> list[str]:
    read = frame.columns_read
    return [column for column in frame.sheet.header if column not in read]
