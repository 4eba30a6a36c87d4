"""Tables with one row for each thing, under whatever column names."""

import re
from dataclasses import replace
from functools import partial
from typing import Any

from configurator.tables import schema
from configurator.tables.cells.column import is_placeholder
from configurator.tables.fields import Field
from configurator.tables.files.sheet import Sheet, column_key
from configurator.tables.frames.frame import Frame, check_rules, rows_of, without_repeats
from configurator.tables.frames.lists import split_friends
from configurator.tables.frames.wide import MatrixFrame, as_matrix
from configurator.tables.importing.formats.format import Format, fill_rows
from configurator.tables.importing.result import Reading
from configurator.tables.rows import FriendshipRow, PreferenceRow, RuleRow, ShopperRow, SlotRow, columns_of


def _build(row_type: Any, key_length: int, frame: Frame, reading: Reading) -> None:
    rows = without_repeats(frame, rows_of(frame, row_type), key_length, columns_of(row_type)[key_length - 1])
    fill_rows(frame, reading, rows)
    reading.columns = tuple(name for name in columns_of(row_type) if name in frame)


def _build_slots(frame: Frame, reading: Reading) -> None:
    if "aisle" not in frame and column_key(frame.mapping.get("section", "")) == "section":  # many call an aisle so
        frame.derive("aisle", "section", frame.values["section"])
    _build(SlotRow, 1, frame, reading)


def _build_friendships(frame: Frame, reading: Reading) -> None:
    for index, shopper, friend in frame.tuples("shopper", "friend"):
        if shopper == friend:
            frame.skip(index, "friend", "A shopper cannot be their own friend.")
        elif not friend and frame.is_ours:
            frame.error(index, "friend", "The friend is missing.")
        elif not friend or (is_placeholder(friend) and not frame.is_ours):
            frame.skip(index, "friend", "This names nobody.")
    _build(FriendshipRow, 2, frame, reading)


def _build_matrix(frame: Frame, reading: Reading) -> None:
    """Marks that are all alike say only who knows whom. Counts become shares of the highest."""
    marks = set(frame.column("strength")) - {None}
    highest = max(marks | {1.0})
    frame.values["strength"] = [
        mark and mark / highest if len(marks) > 1 else None for mark in frame.column("strength")
    ]
    if len(marks) > 1 and highest > 1:
        frame.warn(f"Strengths are read as shares of the highest, {highest:g}.")
    _build_friendships(frame, reading)
    reading.columns = FriendshipRow._fields[: 2 + (len(marks) > 1)]


def _matrix_columns(sheet: Sheet) -> dict[str, str]:
    return dict(zip(FriendshipRow._fields, sheet.header, strict=False)) if as_matrix(sheet) else {}


def _build_rules(frame: Frame, reading: Reading) -> None:
    frame.values["rule"] = [re.sub(r"[ _]", "-", kind.lower()) for kind in frame.values["rule"]]
    check_rules(frame, rows_of(frame, RuleRow))
    _build(RuleRow, len(RuleRow._fields), frame, reading)


_plain = partial(Format, is_plain=True)

SLOTS = _plain("Slot list", schema.SLOTS, _build_slots)
SHOPPERS = _plain("Shopper list", schema.SHOPPERS, partial(_build, ShopperRow, 1))
FRIENDSHIPS = _plain(
    "Friend list",
    [replace(field, required=field.name == "shopper") for field in schema.FRIENDSHIPS],
    _build_friendships,
    one_of=("friend",),
    split=split_friends,
)
FRIEND_MATRIX = Format(
    "Matrix of who knows whom",
    (*schema.FRIENDSHIPS[:2], Field("strength", "number", least=0)),
    _build_matrix,
    frame_type=MatrixFrame,
    by_values=_matrix_columns,
)
PREFERENCES = _plain("Preferences", schema.PREFERENCES, partial(_build, PreferenceRow, 2))
RULES = _plain("Rules", schema.RULES, _build_rules)
