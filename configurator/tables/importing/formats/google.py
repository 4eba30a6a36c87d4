"""A Google Merchant Center product feed."""

from configurator.tables.fields import Field
from configurator.tables.files.sheet import column_key
from configurator.tables.frames.frame import Frame
from configurator.tables.importing.formats.format import Format
from configurator.tables.importing.formats.products import fill_catalog
from configurator.tables.importing.result import Reading
from configurator.tables.rows import ProductRow
from configurator.tables.variants import Family

_FIELDS = (
    Field("sku", "identifier", "id, g:id", required=True),
    Field("group", "identifier", "item_group_id, g:item_group_id"),
    Field("name", "text", "title, g:title"),
    Field("category", "text", "product_type, g:product_type, category"),
    Field("standard_category", "text", "google_product_category, g:google_product_category"),
    Field("price", "number", "price, g:price", least=0),
    Field("cost", "number", "cost_of_goods_sold, g:cost_of_goods_sold, cost", least=0),
    Field("stock", "number", "quantity, sell_on_google_quantity, quantity_to_sell_on_facebook, inventory, stock"),
    Field("availability", "text", "availability, g:availability"),
    Field("image", "text", "image_link, g:image_link"),
)


def _build(frame: Frame, reading: Reading) -> None:
    """Every row is a variant. Those of one item group are one product, described by the first."""
    families: dict[str, Family] = {}
    first: dict[str, int] = {}
    for row in frame.records():
        if (earlier := first.setdefault(row.sku, row.index)) != row.index:
            frame.skip(row.index, "sku", f"This is already given in row {frame.row_numbers[earlier]}.")
            continue
        code, category = row.group or row.sku, row.category or row.standard_category
        stock = 0.0 if column_key(row.availability) in ("outofstock", "discontinued") else row.stock
        family = families.setdefault(code, Family(row.index, ProductRow(code, row.name, category)))
        family.members.append(
            ProductRow(row.sku, row.name, category, row.price, row.cost, stock=stock, image=row.image)
        )
    fill_catalog(frame, reading, list(families.values()), "sku")


PRODUCTS = Format(
    "Google Merchant feed",
    _FIELDS,
    _build,
    marks=(
        "id, g:id",
        "title, g:title, item_group_id",
        "g:id, item_group_id, availability, image_link, google_product_category",
    ),
)
