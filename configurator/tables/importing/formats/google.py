"""A Google Merchant Center product feed, as a table or as XML. Meta's catalog feed has the same columns."""

import re
from contextlib import suppress
from datetime import date

from configurator.tables.cells.words import is_sold_out, is_sold_to_order, is_withdrawn
from configurator.tables.fields import Field
from configurator.tables.frames.frame import Frame
from configurator.tables.importing.formats.format import Format
from configurator.tables.importing.formats.products import TO_ORDER, Record, fill_catalog, sale_fields
from configurator.tables.importing.result import Reading
from configurator.tables.rows import ProductRow
from configurator.tables.variants import VariantGroup

_FIELDS = (
    Field("sku", "identifier", "id, g:id", required=True),
    Field("group", "identifier", "item_group_id, g:item_group_id"),
    Field("name", "text", "title, g:title"),
    Field("category", "text", "product_type, g:product_type, category"),
    Field("standard_category", "text", "google_product_category, g:google_product_category"),
    Field("price", "number", "price, g:price", least=0),
    *sale_fields("sale_price, g:sale_price"),
    Field("sale_days", "text", "sale_price_effective_date, g:sale_price_effective_date"),
    Field("cost", "number", "cost_of_goods_sold, g:cost_of_goods_sold, cost", least=0),
    Field("stock", "number", "quantity, sell_on_google_quantity, quantity_to_sell_on_facebook, inventory, stock"),
    Field("availability", "text", "availability, g:availability"),
    Field("status", "text", "status, visibility"),
    Field("image", "text", "image_link, g:image_link"),
    Field("brand", "text", "brand, g:brand"),
    Field("url", "link", "link, g:link", dispensable=True),
)
_PERIOD = re.compile(r"(\d{4}-\d\d-\d\d)[^/]*/\s*(\d{4}-\d\d-\d\d).*")


def _build(frame: Frame, reading: Reading) -> None:
    """Every row is a variant. Those of one item group are one product, described by the first."""
    groups: dict[str, VariantGroup] = {}
    first: dict[str, int] = {}
    for row in frame.records(Record):
        if (earlier := first.setdefault(row.sku, row.index)) != row.index:
            frame.skip(row.index, "sku", f"This is already given in row {frame.row_numbers[earlier]}.")
            continue
        code, row.category = row.group or row.sku, row.category or row.standard_category
        if is_sold_out(row.availability) or is_sold_to_order(row.availability):
            row.stock = 0.0 if is_sold_out(row.availability) else TO_ORDER
        _read_sale_days(frame, row)
        group = groups.setdefault(code, VariantGroup(row.index, ProductRow(code, row.name, row.category)))
        group.add(row.index, row.as_row(row.sku), is_disabled=is_withdrawn(row.status))
    fill_catalog(frame, reading, list(groups.values()), "sku")


def _read_sale_days(frame: Frame, row: Record) -> None:
    if period := _PERIOD.fullmatch(row.sale_days):
        with suppress(ValueError):
            row.sale_from, row.sale_to = map(date.fromisoformat, period.groups())
    if row.sale_days and row.sale_price and not row.sale_to:
        row.sale_price = None
        frame.report.warnings.add(frame.fault(row.index, "sale_days", "These are not two dates. The sale is left out."))


PRODUCTS = Format(
    "Google Merchant feed",
    _FIELDS,
    _build,
    marks=(
        "id, g:id",
        "title, g:title, item_group_id",
        "g:id, item_group_id, availability, image_link, google_product_category",
    ),
    has_former_codes=False,
)
