"""A product list of the retailer's own making, under whatever column names."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace

from configurator.tables import schema
from configurator.tables.cells.words import amount_in_words, is_no, is_sold_out, is_sold_to_order, is_withdrawn, is_yes
from configurator.tables.fields import Field
from configurator.tables.frames.frame import Frame, refuse_reversed_days, rows_of
from configurator.tables.importing.formats.format import Format
from configurator.tables.importing.formats.products import NO_PARENT, TO_ORDER, fill_catalog, with_sound_sale
from configurator.tables.importing.result import Reading
from configurator.tables.limits import MOST_IDENTIFIER_CHARACTERS
from configurator.tables.rows import ProductRow
from configurator.tables.variants import Variant, VariantGroup

_COUNT = re.compile(r"-?\d+(\.0+)?")
_AMOUNTS = ("price", "cost", "value", "stock", "capacity", "sale_price")
_SEVERAL_SKUS = re.compile(r"[^\s,;|]+(?: ?[,;|] ?[^\s,;|]+)+")
_LEFT_BLANK = ("family", "brand", "sale_price", "sale_from", "sale_to")  # where unreadable in another's file

_FIELDS = (
    *(
        replace(
            field,
            required=False,
            dispensable=field.dispensable or field.name in _LEFT_BLANK,
            fallbacks={"product": schema.SPARE_CODE, "name": schema.NAME, "price": schema.SAME_PRICE}.get(
                field.name, ""
            ),
        )
        for field in schema.PRODUCTS
    ),
    Field("parent", "identifier", "parent sku, parent, parent id, parent code, post parent"),
    Field("status", "text", "status, product status, post status, published, active, is active, enabled"),
    Field("visible", "text", "visible, is visible, visibility, catalog visibility"),
    Field("hidden", "text", "hidden, is hidden, archived, discontinued, disabled"),
    Field("in_stock", "text", "in stock, is in stock, stock status, availability, available"),
    Field("backorders", "text", "backorders, backorder, allow backorders, backorders allowed, made to order"),
    Field("tracked", "text", "manage stock, track inventory, track stock, track quantity, stock tracked"),
)


def _build(frame: Frame, reading: Reading) -> None:
    _name_the_uncoded(frame)
    _read_in_stock(frame)
    if frame.is_ours:
        refuse_reversed_days(frame, "sale_from", "sale_to")
    elif "sale_price" in frame and "price" not in frame:
        frame.warn(f"There is no column of regular prices, so {frame.mapping['sale_price']} is read as the price.")
        frame.derive("price", "sale_price", frame.values["sale_price"])
    rows: dict[int, ProductRow] = rows_of(frame, ProductRow)
    if not frame.is_ours:
        rows = _joined(frame, {index: _as_meant(frame, row) for index, row in rows.items()})
    _tell_of_stock_worth(frame, list(rows.values()))
    fill_catalog(frame, reading, _groups(frame, rows), "product")
    if "parent" not in frame:
        reading.variants = {} if frame.is_ours else _listed_skus(reading.rows)


def _name_the_uncoded(frame: Frame) -> None:
    codes, names = frame.column("product"), frame.column("name")
    uncoded = [index for index, code in frame.tuples("product") if not code]
    for index in uncoded:
        if names[index] and not (frame.is_ours and "product" in frame):
            codes[index] = names[index][:MOST_IDENTIFIER_CHARACTERS]
        else:
            frame.error(index, "product" if "product" in frame else "name", "The product is missing.")
    frame.values["product"] = codes
    if "product" not in frame:
        frame.warn("There is no column of product codes, so the names stand in for them.")
    elif named := sum(bool(codes[index]) for index in uncoded):
        frame.warn(f"Products with no code go by their names: {named:,}.")


def _as_meant(frame: Frame, row: ProductRow) -> ProductRow:
    if row.price is None and row.sale_price and "price" in frame:
        row = row._replace(price=row.sale_price)
    return with_sound_sale(row) if "price" in frame else row


def _joined(frame: Frame, rows: dict[int, ProductRow]) -> dict[int, ProductRow]:
    """A database lists a product once for each category or picture. Rows whose amounts differ are left to disagree."""
    first: dict[tuple[str, str], int] = {}
    for index, row in list(rows.items()):
        if (at := first.setdefault((row.product, row.name.casefold()), index)) == index:
            continue
        pairs = [(getattr(row, name), getattr(rows[at], name)) for name in _AMOUNTS]
        if all(None in pair or pair[0] == pair[1] for pair in pairs):
            rows[at] = row._replace(**{name: old for name, old in rows[at]._asdict().items() if old not in (None, "")})
            frame.skip(index, "product", f"This repeats row {frame.row_numbers[at]}.")
            del rows[index]
    return rows


def _read_in_stock(frame: Frame) -> None:
    """Such a column says yes or no, perhaps as 1 or 0, or else it is the count."""
    if "tracked" in frame:
        counted = zip(frame.column("stock"), frame.values["tracked"], strict=True)
        frame.values["stock"] = [None if is_no(tracked) else count for count, tracked in counted]
    if "in_stock" not in frame and "backorders" not in frame:
        return
    cells = frame.column("in_stock")
    counts = {cell: float(cell) for cell in cells if _COUNT.fullmatch(cell)}
    words = {cell: amount_in_words("stock", cell) for cell in set(cells) - set(counts) - {""}}
    counts |= {cell: meaning[0] for cell, meaning in words.items() if meaning and meaning[0]}
    if "stock" not in frame and set(counts.values()) - {0, 1}:
        frame.derive("stock", "in_stock", list(map(counts.get, cells)))
    if unknown := {cell for cell, meaning in words.items() if not (meaning or is_withdrawn(cell))}:
        frame.warn(f"Products count as in stock whose {frame.mapping['in_stock']} is such as {min(unknown)!r}.")
    frame.values["stock"] = list(map(_stock, frame.column("stock"), cells, frame.column("backorders")))


def _stock(count: float | None, in_stock: str, backorders: str) -> float | None:
    if is_sold_to_order(in_stock) or is_yes(backorders) or backorders.lower() == "notify":
        return TO_ORDER
    return 0.0 if is_sold_out(in_stock) or is_withdrawn(in_stock) else count


def _groups(frame: Frame, rows: dict[int, ProductRow]) -> list[VariantGroup]:
    """A column of parents folds variants, as in a shop's export. Where no parent has a row, each is made up."""
    codes = {row.product for row in rows.values()}
    withdrawn = {
        index
        for index, status, visible, hidden in frame.tuples("status", "visible", "hidden")
        if (status or visible or hidden)
        and (is_withdrawn(status) or is_sold_out(status) or is_withdrawn(visible) or is_yes(hidden))
    }
    nobody = {"", "0"} - codes
    parents = {index: code for index, code in frame.tuples("parent") if code not in (*nobody, rows[index].product)}
    groups = [VariantGroup(at, row, withdrawn=at in withdrawn) for at, row in rows.items() if at not in parents]
    by_code = {group.parent.product: group for group in reversed(groups)}
    has_parents = not codes.isdisjoint(parents.values())
    for index, parent in parents.items():
        if not has_parents and parent not in by_code:
            by_code[parent] = VariantGroup(index, ProductRow(parent, rows[index].name))
            groups.append(by_code[parent])
        if parent in by_code:
            by_code[parent].add(index, rows[index], is_disabled=index in withdrawn)
        else:
            frame.skip(index, "parent", f"{rows[index].product}: {NO_PARENT}")
    return sorted(groups, key=lambda group: group.index)


def _listed_skus(rows: Sequence[ProductRow]) -> dict[str, tuple[Variant, ...]]:
    """Where a code is a list of SKUs, an order line may name any of them."""
    several = (row for row in rows if _SEVERAL_SKUS.fullmatch(row.product))
    return {row.product: tuple(Variant(sku.strip()) for sku in re.split("[,;|]", row.product)) for row in several}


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
