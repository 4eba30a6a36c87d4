"""WooCommerce has no order export of its own. These are those of its two most used plugins."""

import re
from dataclasses import replace

from configurator.tables.fields import Field
from configurator.tables.frames.frame import Frame
from configurator.tables.importing.formats.orders import build_history, order_format
from configurator.tables.importing.result import Reading

_LABEL = "WooCommerce orders"
_SHOPPER = "Email (Billing), customer_email, billing_email, Customer User Email, customer_id"
_ORDER_FIELDS = (
    Field("shopper", "identifier", _SHOPPER, fallbacks=_SHOPPER),
    Field("date", "date", "Order Date"),
    Field("order", "identifier", "Order Number, Order ID"),
    Field("status", "text", "Order Status, status"),
)
_TOTAL = "Order Line Subtotal, Order Line Total, Order Line (w/o tax)"
_PACKED_VALUE = re.compile(r"(?:^|\|)(name|sku|product_id|quantity|sub_total|total):([^|]*)")


def _build_wide(frame: Frame, reading: Reading) -> None:
    for name, spare in (("product", "item_id"), ("total", "item_total")):
        if spare in frame:
            pairs = zip(frame.column(name), frame.values[spare], strict=True)
            frame.derive(name, name if name in frame else spare, [own or other for own, other in pairs])
    build_history(frame, reading)


def _build_packed(frame: Frame, reading: Reading) -> None:
    """An item is one cell, such as name:Mug|sku:M1|quantity:2|sub_total:12.00."""
    items = [dict(_PACKED_VALUE.findall(cell)[::-1]) for cell in frame.values["item"]]
    for item in items:
        item |= {
            "sku": item.get("sku") or item.get("product_id", ""),
            "sub_total": item.get("sub_total") or item.get("total", ""),
        }
    for name, key in (("product", "sku"), ("name", "name")):
        frame.derive(name, "item", [item.get(key, "").strip() for item in items])
    for name, key in (("quantity", "quantity"), ("total", "sub_total")):
        frame.derive(name, "item", [_number(frame, index, item.get(key, "")) for index, item in enumerate(items)])
    build_history(frame, reading)


def _number(frame: Frame, index: int, text: str) -> float | None:
    if re.fullmatch(r"-?[0-9]{1,12}(\.[0-9]+)?", text):
        return float(text)
    if text:
        frame.error(index, "item", f"{text!r} is not a number.")
    return None


# Advanced Order Export. Its column "Item #" counts the lines of an order, and is no product code.
LINES = order_format(
    _LABEL,
    (
        *_ORDER_FIELDS,
        Field("product", "identifier", "SKU, Product Id", fallbacks="Product Id"),
        Field("name", "text", "Item Name, Product Name, Name"),
        Field("quantity", "number", "Quantity (- Refund), Quantity"),
        Field("price", "number", "Item Cost", dispensable=True),
        Field("total", "number", _TOTAL, dispensable=True, unless="price", fallbacks=_TOTAL),
    ),
    "Email (Billing), First Name (Billing), Quantity (- Refund)",
    "Order Number, Order ID",
)
# WebToffee's Order Export, with each item in several columns or in one.
WIDE = order_format(
    _LABEL,
    (
        *_ORDER_FIELDS,
        Field("product", "identifier", "Product Item 1 SKU"),
        Field("item_id", "identifier", "Product Item 1 id"),
        Field("name", "text", "Product Item 1 Name"),
        Field("quantity", "number", "Product Item 1 Quantity"),
        Field("total", "number", "Product Item 1 Subtotal", dispensable=True),
        Field("item_total", "number", "Product Item 1 Total", dispensable=True),
    ),
    "Product Item 1 SKU, Product Item 1 Name",
    build=_build_wide,
)
PACKED = replace(
    order_format(_LABEL, (*_ORDER_FIELDS, Field("item", "text", "line_item_1")), "line_item_1", build=_build_packed),
    one_of=("item",),
)
