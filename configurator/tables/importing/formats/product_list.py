"""A product list of the retailer's own making, under whatever column names."""

import math
import re
from dataclasses import replace

from configurator.tables import schema
from configurator.tables.fields import Field
from configurator.tables.files.sheet import column_key
from configurator.tables.frames.frame import Frame, refuse_reversed_days, rows_of, without_repeats
from configurator.tables.importing.formats.format import Format
from configurator.tables.importing.formats.products import NO_PARENT, fill_catalog, is_no
from configurator.tables.importing.result import Reading
from configurator.tables.rows import ProductRow
from configurator.tables.variants import Family

_WITHDRAWN = re.compile(r"draft|archived|disabled|discontinued|inactive|unpublished|deleted|outofstock|soldout")
_COUNT = re.compile(r"-?\d+(\.0+)?")
_YES = {"", "y", "yes", "true", "instock", "available"}

_FIELDS = (
    *(replace(field, required=False) for field in schema.PRODUCTS),
    Field("parent", "identifier", "parent sku, parent, parent id, parent code"),
    Field("status", "text", "status, product status, post status, published, active, is active, enabled"),
    Field("in_stock", "text", "in stock, is in stock, stock status, availability, available"),
)


def _build(frame: Frame, reading: Reading) -> None:
    if "product" not in frame:
        frame.warn("There is no column of product codes, so the names stand in for them.")
        frame.values["product"] = frame.values["name"]
    _read_in_stock(frame)
    refuse_reversed_days(frame, "sale_from", "sale_to")
    rows = without_repeats(frame, _identified(frame), 1, "product")
    _tell_of_stock_worth(frame, list(rows.values()))
    fill_catalog(frame, reading, _families(frame, rows), "product")
    if "parent" not in frame:
        reading.variants = {}


def _identified(frame: Frame) -> dict[int, ProductRow]:
    for index, code in frame.tuples("product"):
        if not code:
            frame.error(index, "product" if "product" in frame else "name", "The product is missing.")
    return rows_of(frame, ProductRow)


def _read_in_stock(frame: Frame) -> None:
    """Such a column says yes or no, perhaps as 1 or 0, or else it is the count."""
    if "in_stock" not in frame:
        return
    cells = frame.values["in_stock"]
    counts = {cell: float(cell) for cell in cells if _COUNT.fullmatch(cell)}
    if "stock" not in frame and set(counts.values()) - {0, 1}:
        frame.derive("stock", "in_stock", list(map(counts.get, cells)))
    if unknown := {cell for cell in cells if not (cell in counts or column_key(cell) in _YES or _is_off_sale(cell))}:
        frame.warn(f"Products count as in stock whose {frame.mapping['in_stock']} is such as {min(unknown)!r}.")
    stocks = zip(cells, frame.column("stock"), strict=True)
    frame.values["stock"] = [0.0 if _is_off_sale(cell) else stock for cell, stock in stocks]


def _is_off_sale(cell: str) -> bool:
    return is_no(cell) or bool(_WITHDRAWN.fullmatch(column_key(cell)))


def _families(frame: Frame, rows: dict[int, ProductRow]) -> list[Family]:
    """A column of parents folds variants, as in a shop's export. Where no parent has a row, each is made up."""
    codes, statuses = {row.product for row in rows.values()}, frame.column("status")
    nobody = {"", "0"} - codes
    parents = {index: code for index, code in frame.tuples("parent") if code not in (*nobody, rows[index].product)}
    families = {
        row.product: Family(index, row, withdrawn=_is_off_sale(statuses[index]))
        for index, row in rows.items()
        if index not in parents
    }
    has_parents = not codes.isdisjoint(parents.values())
    for index, parent in parents.items():
        if not has_parents:
            families.setdefault(parent, Family(index, ProductRow(parent, rows[index].name)))
        if parent in families:
            variant = rows[index]._replace(stock=0.0) if _is_off_sale(statuses[index]) else rows[index]
            families[parent].members.append(variant)
        else:
            frame.skip(index, "parent", f"{rows[index].product}: {NO_PARENT}")
    return sorted(families.values(), key=lambda family: family.index)


def _tell_of_stock_worth(frame: Frame, rows: list[ProductRow]) -> None:
    """An inventory's "Value" is that of the whole stock, and would be taken for the margin of one unit."""
    stocked = [(row.value, row.stock, row) for row in rows if row.value and row.stock and row.stock > 1]
    if stocked and all(
        any(math.isclose(value, stock * each, rel_tol=0.01) for each in (row.price, row.cost) if each)
        for value, stock, row in stocked
    ):
        frame.warn(
            f"The column {frame.mapping['value']} looks like the worth of the whole stock, but is read as what one "
            "sale earns. To plan by price less cost, read no column as the value."
        )


PRODUCTS = Format("Product list", _FIELDS, _build, one_of=("product", "name"), is_plain=True)
