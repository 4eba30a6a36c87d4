"""Tables with one row for each thing, under whatever column names."""

from dataclasses import replace
from functools import partial
from typing import Any

from configurator.tables import schema
from configurator.tables.checks import check_rules, rows_of, without_repeats
from configurator.tables.fields import Field
from configurator.tables.formats.format import Format, fill_rows
from configurator.tables.formats.products import NO_PARENT, fill_catalog
from configurator.tables.frame import Frame
from configurator.tables.result import Reading
from configurator.tables.rows import FriendshipRow, PreferenceRow, ProductRow, RuleRow, ShopperRow, SlotRow
from configurator.tables.variants import Family


def _build(row_type: Any, key_length: int, frame: Frame, reading: Reading) -> None:
    rows = without_repeats(frame, rows_of(frame, row_type), key_length, row_type._fields[key_length - 1])
    fill_rows(frame, reading, rows)
    reading.columns = tuple(name for name in row_type._fields if name in frame)


def _build_products(frame: Frame, reading: Reading) -> None:
    """A column of parents folds variants, as in a shop's export."""
    if "product" not in frame:
        frame.warn("There is no column of product codes, so the names stand in for them.")
        frame.values["product"] = frame.values["name"]
    rows = without_repeats(frame, _identified(frame), 1, "product")
    parents = {index: parent for index, parent in frame.tuples("parent") if parent not in ("", rows[index].product)}
    families = {row.product: Family(index, row) for index, row in rows.items() if index not in parents}
    for index, parent in parents.items():
        if parent in families:
            families[parent].members.append(rows[index])
        else:
            frame.skip(index, "parent", f"{rows[index].product}: {NO_PARENT}")
    fill_catalog(frame, reading, list(families.values()), "product")
    if "parent" not in frame:
        reading.variants = {}


def _identified(frame: Frame) -> dict[int, ProductRow]:
    for index, code in frame.tuples("product"):
        if not code:
            frame.error(index, "product" if "product" in frame else "name", "The product is missing.")
    return rows_of(frame, ProductRow)


def _build_friendships(frame: Frame, reading: Reading) -> None:
    for index, shopper, friend in frame.tuples("shopper", "friend"):
        if shopper == friend:
            frame.skip(index, "friend", "A shopper cannot be their own friend.")
    _build(FriendshipRow, 2, frame, reading)


def _build_rules(frame: Frame, reading: Reading) -> None:
    frame.values["rule"] = [kind.lower() for kind in frame.values["rule"]]
    check_rules(frame, rows_of(frame, RuleRow))
    _build(RuleRow, len(RuleRow._fields), frame, reading)


_PRODUCT_FIELDS = (
    *(replace(field, required=False) for field in schema.PRODUCTS),
    Field("parent", "identifier", "parent sku, parent, parent id, parent code"),
)

_plain = partial(Format, is_plain=True)

PRODUCTS = _plain("Product list", _PRODUCT_FIELDS, _build_products, one_of=("product", "name"))
SLOTS = _plain("Slot list", schema.SLOTS, partial(_build, SlotRow, 1))
SHOPPERS = _plain("Shopper list", schema.SHOPPERS, partial(_build, ShopperRow, 1))
FRIENDSHIPS = _plain("Friend list", schema.FRIENDSHIPS, _build_friendships)
PREFERENCES = _plain("Preferences", schema.PREFERENCES, partial(_build, PreferenceRow, 2))
RULES = _plain("Rules", schema.RULES, _build_rules)
