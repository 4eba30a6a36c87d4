"""Shopify's product export, with its older and its newer column names, and its order and customer exports."""

from functools import partial

from configurator.tables import schema
from configurator.tables.cells.words import is_no, is_withdrawn, is_yes
from configurator.tables.fields import Field
from configurator.tables.frames.frame import Frame, without_repeats
from configurator.tables.importing.formats.format import Format, fill_rows
from configurator.tables.importing.formats.orders import build_history, order_format
from configurator.tables.importing.formats.products import TO_ORDER, Record, fill_catalog
from configurator.tables.importing.matching import VARIANT_SEPARATOR
from configurator.tables.importing.result import Reading
from configurator.tables.rows import ProductRow, ShopperRow
from configurator.tables.variants import VariantGroup

_PRODUCT_FIELDS = (
    Field("product", "identifier", "Handle, URL handle", required=True),
    Field("name", "text", "Title"),
    Field("category", "text", "Type, Product Type, Custom Product Type"),
    Field("standard_category", "text", "Product Category, Standardized Product Type, Standard Product Type"),
    Field("sku", "identifier", "Variant SKU, SKU", dispensable=True),
    *(Field(f"option_{number}", "text", f"Option{number} Value") for number in (1, 2, 3)),
    Field("price", "number", "Variant Price, Price", least=0),
    Field("cost", "number", "Cost per item, Variant Cost", least=0),
    Field("stock", "number", "Variant Inventory Qty, Inventory quantity"),
    Field("stock_tracker", "text", "Variant Inventory Tracker, Inventory tracker"),
    Field("backorders", "text", "Variant Inventory Policy, Continue selling when out of stock, Inventory policy"),
    Field("gift_card"),
    Field("brand", "text", "Vendor"),
    Field("url", "link", "URL, Product URL", dispensable=True),
    Field("status"),
    Field("published", "text", "Published, Published on online store"),
    Field("image", "text", "Image Src, Product image URL"),
)
_ORDER_FIELDS = (
    Field("shopper", "identifier", "Email, Customer Email", fallbacks="Customer Email, Contact Email"),
    Field("product", "identifier", "Lineitem sku", dispensable=True),
    Field("name", "text", "Lineitem name"),
    Field("quantity", "number", "Lineitem quantity"),
    Field("price", "number", "Lineitem price", dispensable=True),
    Field("date", "date", "Created at"),
    Field("order", "identifier", "Name, Order, Order ID, Id"),
    Field("status", "text", "Financial Status"),
    Field("cancelled", "text", "Cancelled at, Canceled at"),
    Field("brand", "text", "Vendor, Lineitem vendor"),
    *schema.REFUNDS,
)
_CUSTOMER_FIELDS = (
    Field("shopper", "identifier", "Email"),
    Field("first_name"),
    Field("last_name"),
)


def _build_products(frame: Frame, reading: Reading) -> None:
    """Rows with one handle are one product. One of them describes it, and the others add a variant or a picture."""
    handles: dict[str, list[Record]] = {}
    for row in frame.records(Record):
        handles.setdefault(row.product, []).append(row)
    reading.tally["picture"] = sum(not (row.name or _is_variant(row)) for rows in handles.values() for row in rows)
    fill_catalog(frame, reading, [_group(frame, rows) for rows in handles.values()], "product")
    if "stock" not in frame and any(frame.column("stock_tracker")):
        frame.warn("The file has no stock counts. Shopify leaves them out for a shop with several locations.")


def _group(frame: Frame, rows: list[Record]) -> VariantGroup:
    head = next((row for row in rows if row.name), rows[0])
    image = next((row.image for row in rows if row.image), "")
    category = head.category or head.standard_category
    parent = ProductRow(head.product, head.name, category, image=image, brand=head.brand, url=head.url)
    members = [
        ProductRow(row.sku, _variant_name(head.name, row), price=row.price, cost=row.cost, stock=_stock(frame, row))
        for row in rows
        if _is_variant(row)
    ]
    # Before Shopify had a status, a draft was a product that was not published.
    withdrawn = is_withdrawn(head.status) if head.status else is_no(head.published)
    return VariantGroup(head.index, parent, members, withdrawn, is_gift_card=is_yes(head.gift_card))


def _stock(frame: Frame, row: Record) -> float | None:
    if row.backorders.lower() == "continue" or is_yes(row.backorders):
        return TO_ORDER
    return row.stock if row.stock_tracker or "stock_tracker" not in frame else None


def _is_variant(row: Record) -> bool:
    return bool(row.sku or row.option_1 or row.price is not None)


def _variant_name(title: str, row: Record) -> str:
    """As the order export spells it."""
    options = [option for option in (row.option_1, row.option_2, row.option_3) if option not in ("", "Default Title")]
    return f"{title}{VARIANT_SEPARATOR}{' / '.join(options)}" if options else title


def _build_customers(frame: Frame, reading: Reading) -> None:
    """Shoppers go by their email, which is all that the order export knows them by."""
    rows = {}
    for index, email, first, last in frame.tuples("shopper", "first_name", "last_name"):
        if email:
            rows[index] = ShopperRow(email, f"{first} {last}".strip())
        else:
            frame.skip(index, "shopper", "Without an email, no order can be told to be this customer's.")
    fill_rows(frame, reading, without_repeats(frame, rows, 1, "shopper"))
    reading.columns = ShopperRow._fields


PRODUCTS = Format(
    "Shopify products",
    _PRODUCT_FIELDS,
    _build_products,
    marks=("Handle, URL handle", "URL handle, Variant Price, Variant SKU, Option1 Value"),
    has_former_codes=False,
)
ORDERS = order_format(
    "Shopify orders",
    _ORDER_FIELDS,
    "Lineitem name, Lineitem sku",
    build=partial(build_history, names_hold_options=True),
)
CUSTOMERS = Format(
    "Shopify customers",
    _CUSTOMER_FIELDS,
    _build_customers,
    marks=("Email", "Accepts Email Marketing, Accepts Marketing", "Total Orders, Total Spent"),
    is_private=True,
)
