"""Files without column names, as public ratings and friend lists are published: columns go by their place."""

import re

from configurator.tables.files.sheet import Sheet
from configurator.tables.frames.frame import Frame

_LAYOUTS: dict[str, list[tuple[str, ...]]] = {
    "products": [("product",)],
    "slots": [("slot",), ("slot", "weight")],
    "shoppers": [("shopper",), ("shopper", "name")],
    "friendships": [("shopper", "friend"), ("shopper", "friend", "strength")],
    "preferences": [("shopper", "product", "preference")],
    "history": [
        ("shopper", "product"),
        ("shopper", "product", "rating"),
        ("shopper", "product", "rating", "date"),
        ("shopper", "product", "", "", "rating", "date"),  # Ciao: a genre and a review's number lie between
    ],
}
_BEST_RATING = 10
_NUMBER = re.compile(r"-?\d+(?:[.,]\d+)?")


def mapping_by_place(table: str, sheet: Sheet) -> dict[str, str]:
    layout = next((layout for layout in _LAYOUTS.get(table, ()) if len(layout) == sheet.width), ())
    return {name: column for name, column in zip(layout, sheet.header, strict=False) if name}


def reconsider(frame: Frame, guessed: set[str]) -> None:
    """What a guessed column of numbers means shows only in all of its values."""
    if "rating" in guessed and "quantity" not in frame:
        numbers = [float(cell.replace(",", ".")) for cell in frame.distinct["rating"] if _NUMBER.fullmatch(cell)]
        if any(not 0 <= number <= _BEST_RATING for number in numbers):  # counts of plays or purchases
            frame.remap("rating", "quantity")
    if "strength" in guessed and {cell.strip() for cell in frame.distinct["strength"]} == {"1"}:
        frame.remap("strength", None)  # it says only that the friendship exists
    places = ", ".join(f"{column.lower()} as {name}" for name, column in frame.mapping.items())
    if guessed:
        frame.warn(f"The columns have no names, so they are read by their place: {places}.")
