"""The product exports of Magento 2 (Adobe Commerce) and Magento 1 (OpenMage)."""

import re
from dataclasses import replace
from types import SimpleNamespace

from configurator.tables.fields import Field, renamed
from configurator.tables.frames.frame import Frame
from configurator.tables.importing.formats.format import Format
from configurator.tables.importing.formats.products import deepest, fill_catalog, is_no
from configurator.tables.importing.result import Reading
from configurator.tables.rows import ProductRow
from configurator.tables.variants import Family

_FIELDS = (
    Field("sku", "identifier", required=True),
    Field("store_view", "text", "store_view_code"),
    Field("type", "text", "product_type"),
    Field("name"),
    Field("category", "text", "categories"),
    Field("price", "number", least=0),
    Field("cost", "number", least=0),
    Field("stock", "number", "qty"),
    Field("in_stock", "text", "is_in_stock"),
    Field("manage_stock"),
    Field("use_config_manage_stock"),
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
_CONTAINERS = ("configurable", "grouped", "bundle")  # their own quantity is always 0, and means nothing
_CHILD = re.compile(r"(?:^|[|,])\s*sku=([^,|]+)")
_COST = re.compile(r'(?:^|,)cost="?(\d+(?:\.\d+)?)"?(?:,|$)')


def _build(frame: Frame, reading: Reading) -> None:
    rows = frame.records()
    for row in rows:
        paths = [re.split(r"(?<!\\)/", path) for path in row.category.split(",")]
        row.paths = [path[1:] or path for path in paths]  # the first step is the shop's root
        row.children = [sku.strip() for sku in _CHILD.findall(row.variations)]
    _fold(frame, reading, rows)


def _build_older(frame: Frame, reading: Reading) -> None:
    """A row without a SKU adds a category, a variant, a picture or a store view to the product above it."""
    parts: dict[int, list[tuple[str, str]]] = {}
    owner = None
    for index, sku, type_, category, children in frame.tuples("sku", "type", "category", "variations"):
        if sku:
            owner = index
        elif type_ or owner is None:
            frame.error(index, "sku", "The sku is missing.")
            continue
        else:
            frame.dropped.add(index)
        parts.setdefault(owner, []).append((category, children))
    rows = frame.records()
    for row in rows:
        row.store_view = "" if row.store_view == "admin" else row.store_view
        row.paths = [category.split("/") if category else [] for category, _ in parts[row.index]]
        row.children = [sku.strip() for _, skus in parts[row.index] for sku in skus.split(",") if sku.strip()]
    _fold(frame, reading, rows)


def _fold(frame: Frame, reading: Reading, rows: list[SimpleNamespace]) -> None:
    """A configurable product lists its variants' SKUs. They are products of their own, before or after it."""
    rows = _default_rows(frame, rows)
    by_sku = {row.sku: row for row in rows}
    for row in rows:
        if row.parent in by_sku and by_sku[row.parent].type == "configurable" and not _is_container(row):
            by_sku[row.parent].children.append(row.sku)
    folded = {sku for row in rows for sku in row.children if sku != row.sku}
    families = []
    for row in (row for row in rows if row.sku not in folded):
        skus = dict.fromkeys(row.children)
        if missing := [sku for sku in skus if sku not in by_sku]:
            message = f"These variants of {row.sku} are not in the file: {', '.join(missing[:10])}."
            frame.report.warnings.add(frame.fault(row.index, "variations", message))
        members = [by_sku[sku] for sku in skus if sku in by_sku] if skus or _is_container(row) else [row]
        families.append(Family(row.index, _product(row), list(map(_product, members)), _is_disabled(row)))
    fill_catalog(frame, reading, families, "sku")


def _default_rows(frame: Frame, rows: list[SimpleNamespace]) -> list[SimpleNamespace]:
    """A store view's row only translates or overrides, so it counts only for a product that has no other."""
    seen = {row.sku for row in rows if not row.store_view}
    kept = []
    for row in rows:
        if not row.store_view or row.sku not in seen:
            kept.append(row)
            seen.add(row.sku)
    if views := len(rows) - len(kept):
        frame.warn(f"Rows for other store views are not read: {views:,}.")
    return kept


def _product(row: SimpleNamespace) -> ProductRow:
    category = deepest(row.paths).replace("\\/", "/")
    image = "" if row.image == "no_selection" else row.image
    attribute = _COST.search(row.attributes)
    cost = float(attribute[1]) if attribute and row.cost is None else row.cost
    return ProductRow(row.sku, row.name, category, row.price, cost, stock=_stock(row), image=image)


def _stock(row: SimpleNamespace) -> float | None:
    if _is_disabled(row):
        return 0.0
    if is_no(row.manage_stock) and (is_no(row.use_config_manage_stock) or not row.use_config_manage_stock):
        return None
    if is_no(row.in_stock):
        return 0.0
    return None if _is_container(row) else row.stock


def _is_container(row: SimpleNamespace) -> bool:
    return row.type.lower() in _CONTAINERS


def _is_disabled(row: SimpleNamespace) -> bool:
    return is_no(row.online) or row.online.lower() in ("2", "2.0", "disabled")


PRODUCTS = Format(
    "Magento products",
    _FIELDS,
    _build,
    marks=("sku", "attribute_set_code, store_view_code, configurable_variations, product_online"),
)
OLDER_PRODUCTS = Format(
    "Magento 1 products", _OLDER_FIELDS, _build_older, marks=("sku", "_attribute_set", "_type"), one_of=("sku",)
)
