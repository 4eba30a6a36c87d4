"""Order lines and ratings, and the catalog that they imply."""

from array import array
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cache, partial
from itertools import compress
from typing import Any

from configurator.tables import schema
from configurator.tables.cells.column import is_placeholder
from configurator.tables.cells.text import tidy
from configurator.tables.fields import Field, renamed
from configurator.tables.files.sheet import column_key
from configurator.tables.frames.frame import FORMER_CODE, GUESTS, Frame
from configurator.tables.frames.lists import split_baskets
from configurator.tables.importing.accounting import tell_of_guests
from configurator.tables.importing.formats.format import Format
from configurator.tables.importing.formats.products import fill_products, without_charges
from configurator.tables.importing.formats.unsold import apply_events, apply_refunds, skip_undone_orders
from configurator.tables.importing.matching import VARIANT_SEPARATOR
from configurator.tables.importing.result import OrderItem, Reading
from configurator.tables.rows import HistoryRow, ProductRow
from configurator.tables.variants import Variant


def build_history(frame: Frame, reading: Reading, *, names_hold_options: bool = False) -> None:
    """One row for each line: a return stays a negative line. A line without a SKU goes by its product's name."""
    if not frame.is_ours:
        _continue_orders(frame)
        _share_order_details(frame)
        _unmask_guests(frame)
        _name_guests(frame)
    apply_events(frame)
    apply_refunds(frame)
    reading.undone_orders = skip_undone_orders(frame)
    items = _items(frame)
    brands = dict(zip(items, frame.values["brand"], strict=True)) if "brand" in frame else {}
    titles = {item: _title(item.name, brands.get(item, "")) if names_hold_options else "" for item in set(items)}
    codes = {item: item.sku or title or item.name for item, title in titles.items()}
    if not all(item.sku for item in codes):
        frame.values["product"] = list(map(codes.__getitem__, items))
    if "" in codes.values():
        for index, code in frame.tuples("product"):
            if not code:
                frame.skip(index, "product", "The line names no product.")

    standing = [index not in frame.dropped for index in range(len(frame))]
    reading.rows = list(compress(frame.rows(HistoryRow), standing))
    reading.items = list(compress(items, standing))
    reading.row_numbers = array("i", compress(frame.row_numbers, standing))
    reading.columns = tuple(name for name in HistoryRow._fields if name == "product" or name in frame)
    reading.columns += ("shopper",) if "guest" in frame else ()
    sales = Counter(compress(zip(items, _unit_prices(frame), frame.column("category"), strict=True), standing))
    products = {item: titles[item] or code for item, code in codes.items()}
    _imply_catalog(reading, sales, products, brands, names_hold_options, min if "price" in frame else max)
    sold = {item: products[item] for item, *_ in sales}
    reading.former = _former(frame, items, sold)
    reading.names_guests = "guest" in frame or any(name == "shopper" for name, _ in +frame.filled_in)
    if names_hold_options:
        _tell_folding(frame, reading)
    if reading.table == "history":
        reading.products = without_charges(frame, reading, list(reading.products))
        guests = list(compress(frame.column("shopper"), standing)).count("")
        reading.tally = Counter({"shopper line": len(reading.rows) - guests, "guest line": guests})
        if guests and not frame.is_ours:
            tell_of_guests(frame, guests, len(reading.rows))


def order_format(
    label: str, fields: Sequence[Field], *marks: str, build: Callable[[Frame, Reading], None] = build_history
) -> Format:
    fields = fields if schema.GUEST in fields else [fields[0], schema.GUEST, *fields[1:]]
    return Format(
        label, fields, build, marks, ("product", "name"), is_private=True, split=split_baskets, has_former_codes=False
    )


def as_catalog(history: Format, *marks: str) -> Format:
    """The same file read for its products, for a store that has no catalog to upload."""
    label = f"{history.label} (the products in them)"
    fields = [field for field in history.fields if field.name not in ("shopper", "guest", "date", "rating", "event")]
    return replace(
        history, label=label, marks=marks or history.marks, fields=fields, build=partial(_build_catalog, history)
    )


def _build_catalog(history: Format, frame: Frame, reading: Reading) -> None:
    history.build(frame, reading)
    skus = {Variant(*item): number for item, number in zip(reading.items[::-1], reading.row_numbers[::-1], strict=True)}
    fill_products(frame, reading, list(reading.products))
    reading.row_numbers = [skus[reading.variants[row.product][0]] for row in reading.rows]
    reading.columns = ("product", *(name for name in ("name", "category", "price", "brand") if name in frame))
    reading.tally = Counter({"product": len(reading.rows), "further line": len(reading.items) - len(reading.rows)})
    reading.items = reading.products = ()


def _continue_orders(frame: Frame) -> None:
    """Reports and merged cells leave even the order's number to its first line."""
    names = [name for name in ("order", "shopper", "date") if name in frame]
    if "order" not in frame or len(names) < 2 or "" not in frame.values["order"]:
        return
    orders, continued = frame.values["order"], 0
    for index, *details in frame.tuples(*names):
        if index and not any(details) and orders[index - 1]:
            orders[index] = orders[index - 1]
            continued += 1
    if continued:
        frame.warn(f"Lines with no order, shopper or date are taken to be of the order above them: {continued:,}.")


def _share_order_details(frame: Frame) -> None:
    """Exports give what belongs to the whole order on its first line only."""
    if "order" not in frame:
        return
    orders = frame.values["order"]
    for name in ("shopper", "guest", "date", "status", "cancelled"):
        if name in frame and "" in (values := frame.values[name]):
            given = dict(compress(zip(orders, values, strict=True), values)) | {"": ""}
            frame.values[name] = [value or given.get(order, "") for order, value in zip(orders, values, strict=True)]


def _unmask_guests(frame: Frame) -> None:
    """Else all guests would be one shopper. A 0 means a guest in a shop's export, but not in a list of ratings."""
    shoppers = frame.values.get("shopper", [])
    words = GUESTS | {"0"} if "status" in frame else GUESTS
    if guests := {name: "" for name in set(shoppers) if name.lower() in words or is_placeholder(name)}:
        frame.warn(f"The shopper {min(guests)!r} is taken to mean a guest.")
        frame.values["shopper"] = list(map(guests.get, shoppers, shoppers))


def _name_guests(frame: Frame) -> None:
    if "guest" in frame:
        pairs = zip(frame.column("shopper"), frame.values["guest"], strict=True)
        frame.values["shopper"] = [shopper or guest for shopper, guest in pairs]


def _former(frame: Frame, items: list[OrderItem], codes: dict[OrderItem, str]) -> dict[str, list[Variant]]:
    """An earlier reading may have gone by the name, by a brand before it, or by a whole basket."""
    names: dict[str, set[str]] = {}
    for item, code in codes.items():
        if item.name and not frame.is_ours:
            names.setdefault(code, set()).update((item.name, _title(item.name)) if item.name == code else (item.name,))
    for item, basket in set(zip(items, frame.cells.get(FORMER_CODE, ()), strict=False)):
        if item in codes:
            names.setdefault(codes[item], set()).add(tidy(basket))
    return {code: [Variant(name) for name in sorted(own - {code, ""})] for code, own in names.items()}


def _items(frame: Frame) -> list[OrderItem]:
    """Equal items are one object."""
    return list(map(cache(OrderItem), frame.column("product"), frame.column("name")))


def _title(name: str, brand: str = "") -> str:
    """“Tee - Red” is a Tee, but “Brand - Jug” is not a Brand."""
    title = name.replace(" – ", VARIANT_SEPARATOR).rpartition(VARIANT_SEPARATOR)[0]
    return title if title and column_key(title) != column_key(brand) else name


def _unit_prices(frame: Frame) -> Iterable[float | None]:
    if "price" in frame or "total" not in frame or "quantity" not in frame:
        return frame.column("price")
    lines = zip(frame.values["total"], frame.values.get("ordered", frame.values["quantity"]), strict=True)
    return (round(total / quantity, 2) if total and quantity else None for total, quantity in lines)


def _tell_folding(frame: Frame, reading: Reading) -> None:
    """Only a column of vendors tells "Tee - Red" from "Brand - Product"."""
    for code, variants in reading.variants.items():
        if len(names := sorted({variant.name for variant in variants})) > 1:
            example = f"{names[0]!r} and {names[1]!r} count as one product, {code!r}"
            frame.warn(f"Unless your catalog tells them apart, names such as {example}.")
            return


def _imply_catalog(
    reading: Reading,
    sales: Counter[tuple[OrderItem, Any, Any]],
    codes: dict[OrderItem, str],
    brands: dict[OrderItem, str],
    named_by_code: bool,
    choose_price: Callable[[float, float], float],
) -> None:
    """Each product takes its commonest name and one of the prices that it was not given away at.

    Of stated prices that is the lowest. Of those worked out from totals, which may be discounted, it is the highest.
    """
    lines: dict[str, Counter[OrderItem]] = {}
    prices: dict[str, float] = {}
    categories: dict[str, str] = {}
    for (item, price, category), count in sales.items():
        code = codes[item]
        categories[code] = categories.get(code) or category or ""
        lines.setdefault(code, Counter())[item] += count
        if price and price > 0:
            prices[code] = choose_price(price, prices.get(code, price))
    products, variants = [], {}
    for code, items in lines.items():
        commonest = sorted(items, key=lambda item: (not item.name, -items[item]))
        name, brand = commonest[0].name, brands.get(commonest[0], "")
        name = _title(name, brand) if named_by_code else name
        products.append(ProductRow(code, name, categories[code], prices.get(code), brand=brand))
        names = {item.sku: item.name for item in reversed(commonest)}
        variants[code] = tuple(Variant(*item) for item in items if not item.sku or names[item.sku] == item.name)
    reading.products, reading.variants = products, variants


HISTORY = replace(order_format("Purchases or ratings", schema.HISTORY), is_plain=True)
ORDER_LINES = replace(
    HISTORY,
    label="Order lines",
    marks=(f"order, {schema.ORDER_NUMBER}",),
    fields=renamed(schema.HISTORY, quantity=f"{schema.QUANTITY}, count"),  # here a weight is the parcel's
)
