"""Which table a file holds, so that its user need not say."""

import re

from configurator.tables.faults import Fault, Report, Unreadable
from configurator.tables.fields import guess_mapping, keys_of, known_keys
from configurator.tables.files.packing import Source, source_file, table_file
from configurator.tables.files.sheet import Sheet, column_key, find_sheet, open_grids
from configurator.tables.frames.wide import as_matrix
from configurator.tables.importing.formats import FORMATS, recognise
from configurator.tables.importing.formats.orders import ORDER_LINES
from configurator.tables.importing.result import Reading
from configurator.tables.options import ReadOptions
from configurator.tables.schema import BASKET

_GUESS_EVERYTHING = ReadOptions()
# A table, and the fields that give it away. The first that the header has all of wins.
_SIGNS = (
    ("rules", {"rule", "product", "slot"}),
    ("friendships", {"shopper", "friend"}),
    ("preferences", {"shopper", "product", "preference"}),
    ("history", {"shopper", "product"}),
    ("history", {"shopper", "name", "quantity"}),
    ("history", {"shopper", "name", "date"}),
    ("history", {"order", "product", "date"}),
    ("products", {"price"}),
    ("slots", {"slot", "aisle"}),
)
_WEAK_SIGNS = (("shoppers", {"shopper"}), ("products", {"product", "name"}))
_NAMED_AFTER_A_COLUMN = {"rule": "rules", "slot": "slots", "product": "products", "sku": "products"}


def guess_table(source: Source, name: str = "", options: ReadOptions = _GUESS_EVERYTHING) -> str:
    """One of TABLES, or blank if it cannot be told."""
    try:
        sheet = _sheet(source, name, options)
    except Unreadable:
        return ""
    if as_matrix(sheet):
        return "friendships"
    return _by_header(sheet) if sheet.names else _by_file_name(sheet)


def ask_for_table(source: Source, name: str, options: ReadOptions) -> Reading:
    """For a file whose table cannot be told. If that is because it cannot be read, the reading says why."""
    reading = Reading(table="")
    try:
        _sheet(source, name, options)
    except Unreadable as error:
        reading.refuse(error, name)
        if not error.option:
            return reading
    reading.ask("table", Fault("We could not tell what this file holds. Please choose.", name))
    return reading


def _sheet(source: Source, name: str, options: ReadOptions) -> Sheet:
    known = known_keys(field for formats in FORMATS.values() for kind in formats for field in kind.fields)
    file = table_file(source_file(source, name), "", options.sheet)
    return find_sheet(file.name, open_grids(file, options, Report()), known, options.header, Report())


def _by_header(sheet: Sheet) -> str:
    for table in ("history", "shoppers", "products"):
        if not recognise(table, sheet).is_plain:
            return table
    found = {table: set(guess_mapping(formats[-1].fields, sheet.header, {})) for table, formats in FORMATS.items()}
    if ORDER_LINES.has_marks(sheet.keys - {"order"}) and found["history"] & {
        "product",
        "name",
    }:  # "order" may be a rank
        return "history"
    if "shopper" in found["history"] and sheet.keys.intersection(keys_of(f"{BASKET}, item 1")):
        return "history"
    if _has_ratings(sheet):
        found["preferences"] = set()
    tables = [table for table, fields in _SIGNS if fields <= found[table]]
    tables += [table for key, table in _NAMED_AFTER_A_COLUMN.items() if key in sheet.keys]
    if not found["history"] & {"order", "rating", "quantity"}:  # else it is a history with columns to be mapped
        tables += [table for table, fields in _WEAK_SIGNS if fields <= found["history"]]
    return tables[0] if tables else ""


def _has_ratings(sheet: Sheet) -> bool:
    """A score above 1 is a rating, and no preference."""
    places = [place for place, name in enumerate(sheet.header) if column_key(name) == "score"]
    return any(re.match(r"[2-9]|1\d", row[place]) for row in sheet.sample for place in places)


def _by_file_name(sheet: Sheet) -> str:
    """Ratings and friendships are both rows of numbers."""
    if any(word in sheet.file.lower() for word in ("trust", "friend", "social", "edge")):
        return "friendships"
    return "history" if sheet.width > 1 else ""
