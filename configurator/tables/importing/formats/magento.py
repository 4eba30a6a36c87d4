"""The product exports of Magento 2 (Adobe Commerce) and Magento 1 (OpenMage), and their order items."""

import re
from dataclasses import replace

from configurator.tables import schema
from configurator.tables.cells.words import is_no, is_withdrawn, is_yes
from configurator.tables.fields import Field, renamed
from configurator.tables.frames.frame import Frame
from configurator.tables.importing.formats.format import Format
from configurator.tables.importing.formats.orders import build_history, order_format
from configurator.tables.importing.formats.products import TO_ORDER, Record, deepest, fill_catalog, sale_fields
from configurator.tables.importing.result import Reading
from configurator.tables.rows import ProductRow
from configurator.tables.variants import VariantGroup

_FIELDS = (
    Field("sku", "identifier", required=True),
    Field("store_view", "text", "store_view_code"),
    Field("type", "text", "product_type"),
    Field("name"),
    Field("category", "text", "categories"),
    Field("price", "number", least=0),
    *sale_fields(
        "special_price",
        "special_price_from_date, special_from_date",
        "special_price_to_date, special_to_date",
        date_order="month-first",
    ),
    Field("cost", "number", least=0),
    Field("stock", "number", "qty"),
    Field("in_stock", "text", "is_in_stock"),
    Field("manage_stock"),
    Field("use_config_manage_stock"),
    Field("backorders", "text", "allow_backorders, backorders"),
    Field("use_config_backorders"),
    Field("visibility"),
    Field("brand", "text", "brand, manufacturer"),
    Field("online", "text", "product_online, status"),
    Field("image", "text", "base_image, image, small_image"),
    Field("variations", "text", "configurable_variations"),
    Field("parent", "identifier", "parent_sku, group", dispensable=True),  # as import extensions write it
    Field("attributes", "text", "additional_attributes"),
)
_OLDER_FIELDS = renamed(
    (replace(field, required=False) for field in _FIELDS),
    store_view="_store",
    type="_type",
    category="_category",
    variations="_super_products_sku, simples_skus",
)
_ORDER_FIELDS = (
    *renamed(schema.HISTORY, product="sku, product sku, item sku", name="name, product name, item name"),
    Field("type", "text", "product_type"),
    Field("parent", "identifier", "parent_item_id", dispensable=True),
)
_CONTAINERS = ("configurable", "grouped", "bundle")  # their own quantity is always 0, and means nothing
_CHILD = re.compile(r"(?:^|[|,])\s*sku=([^,|]+)")
_BRAND = re.compile(r'(?:^|,)(?:brand|manufacturer)=(?:"([^"]*)"|([^,]*))')
_COST = re.compile(r'(?:^|,)cost="?(\d+(?:\.\d+)?)"?(?:,|$)')


def _build(frame: Frame, reading: Reading) -> None:
    rows = frame.records(Record)
    for row in rows:
        paths = [re.split(r"(?<!\\)/", path) for path in row.category.split(",")]
        row.paths = [path[1:] or path for path in paths]  # the first step is the shop's root
        row.children = [sku.strip() for sku in _CHILD.findall(row.variations)]
    _fold(frame, reading, rows)


def _build_older(frame: Frame, reading: Reading) -> None:
    """A row without a SKU adds a category, a variant, a picture or a store view to the product above it."""
    parts: dict[int, list[tuple[str, str]]] = {}
    owner, further = None, set()
    for index, sku, type_, category, children in frame.tuples("sku", "type", "category", "variations"):
        if sku:
            owner = index
        elif type_ or owner is None:
            frame.error(index, "sku", "The sku is missing.")
            continue
        else:
            further.add(index)
        parts.setdefault(owner, []).append((category, children))
    frame.dropped |= further
    rows = frame.records(Record)
    frame.dropped -= further
    reading.tally["continuation row"] = len(further)
    for row in rows:
        row.store_view = "" if row.store_view == "admin" else row.store_view
        row.paths = [category.split("/") if category else [] for category, _ in parts[row.index]]
        row.children = [sku.strip() for _, skus in parts[row.index] for sku in skus.split(",") if sku.strip()]
    _fold(frame, reading, rows)


def _fold(frame: Frame, reading: Reading, rows: list[Record]) -> None:
    """A configurable product lists its variants' SKUs. They are products of their own, before or after it."""
    rows = _default_rows(reading, rows)
    by_sku = {row.sku: row for row in rows}
    for row in rows:
        if row.parent in by_sku and by_sku[row.parent].type == "configurable" and not _is_container(row):
            by_sku[row.parent].children.append(row.sku)
    folded = {sku for row in rows for sku in row.children if sku != row.sku}
    groups = []
    for row in (row for row in rows if row.sku not in folded):
        skus = dict.fromkeys(row.children)
        if missing := [sku for sku in skus if sku not in by_sku]:
            message = f"These variants of {row.sku} are not in the file: {', '.join(missing[:10])}."
            frame.report.warnings.add(frame.fault(row.index, "variations", message))
        members = [by_sku[sku] for sku in skus if sku in by_sku] if skus or _is_container(row) else [row]
        is_hidden = is_withdrawn(row.visibility) or row.visibility in ("1", "1.0")  # "Not Visible Individually"
        group = VariantGroup(row.index, _product(row), withdrawn=_is_disabled(row) or is_hidden)
        group.is_gift_card = "gift" in row.type.lower()
        for member in members:
            group.add(member.index, _product(member), is_disabled=_is_disabled(member))
        groups.append(group)
    fill_catalog(frame, reading, groups, "sku")


def _default_rows(reading: Reading, rows: list[Record]) -> list[Record]:
    """A store view's row only translates or overrides, so it counts only for a product that has no other."""
    seen = {row.sku for row in rows if not row.store_view}
    kept = []
    for row in rows:
        if not row.store_view or row.sku not in seen:
            kept.append(row)
            seen.add(row.sku)
    reading.tally["store view"] = len(rows) - len(kept)
    return kept


def _product(row: Record) -> ProductRow:
    cost, brand = _COST.search(row.attributes), _BRAND.search(row.attributes)
    product = row.as_row(row.sku)
    if row.type.lower() == "bundle" and row.sale_price:  # a bundle's special price is a percentage of its price
        sale_price = round(row.price * row.sale_price / 100, 2) if row.price else None
        product = Record(**vars(row) | {"sale_price": sale_price}).as_row(row.sku)
    return product._replace(
        category=deepest(row.paths).replace("\\/", "/"),
        cost=float(cost[1]) if cost and row.cost is None else row.cost,
        stock=_stock(row),
        image="" if row.image == "no_selection" else row.image,
        brand=row.brand or (brand[1] or brand[2] or "" if brand else ""),
    )


def _stock(row: Record) -> float | None:
    if is_no(row.manage_stock) and not is_yes(row.use_config_manage_stock):
        return None
    if is_no(row.in_stock):
        return 0.0
    if _is_container(row):
        return None
    return TO_ORDER if row.backorders[:1] in ("1", "2") and not is_yes(row.use_config_backorders) else row.stock


def _is_container(row: Record) -> bool:
    return row.type.lower() in _CONTAINERS


def _is_disabled(row: Record) -> bool:
    return is_no(row.online) or row.online.lower() in ("2", "2.0", "disabled")


def _build_orders(frame: Frame, reading: Reading) -> None:
    """A configurable or a bundle has the price, and the rows of what it is made of follow it."""
    whole: tuple[str, ...] = ()
    for index, order, sku, type_, parent in list(frame.tuples("order", "product", "type", "parent")):
        if parent not in ("", "0") or ("parent" not in frame and (order, sku) == whole and type_ != "configurable"):
            frame.skip(index, "parent", "This is a part of the item above it, which is counted.")
        whole = (order, sku) if type_ == "configurable" else ()
    if "status" in frame and "refunded" not in frame:  # Magento closes an order that is refunded in full
        frame.values["status"] = ["refunded" if each.lower() == "closed" else each for each in frame.values["status"]]
    build_history(frame, reading)


PRODUCTS = Format(
    "Magento products",
    _FIELDS,
    _build,
    marks=("sku", "attribute_set_code, store_view_code, configurable_variations, product_online"),
    has_former_codes=False,
)
OLDER_PRODUCTS = Format(
    "Magento 1 products",
    _OLDER_FIELDS,
    _build_older,
    marks=("sku", "_attribute_set", "_type"),
    one_of=("sku",),
    has_former_codes=False,
)
ORDERS = order_format(
    "Magento order items",
    _ORDER_FIELDS,
    "qty_ordered",
    "parent_item_id, product_type, increment_id",
    build=_build_orders,
)
