"""WooCommerce has no order export of its own. These are those of its two most used plugins."""

import re
from dataclasses import replace

from configurator.tables.fields import Field
from configurator.tables.frames.frame import Frame
from configurator.tables.frames.wide import WideFrame
from configurator.tables.importing.formats.format import Format
from configurator.tables.importing.formats.orders import build_history
from configurator.tables.importing.result import Reading

_LABEL = "WooCommerce orders"
_ORDER_FIELDS = (
    Field("shopper", "identifier", "Email (Billing), customer_email, billing_email, Customer User Email, customer_id"),
    Field("date", "date", "Order Date"),
    Field("order", "identifier", "Order Number, Order ID"),
    Field("status", "text", "Order Status, status"),
)
_PACKED_VALUE = re.compile(r"(?:^|\|)(name|sku|quantity|sub_total):([^|]*)")


def _build_packed(frame: Frame, reading: Reading) -> None:
    """An item is one cell, such as name:Mug|sku:M1|quantity:2|sub_total:12.00."""
    items = [dict(_PACKED_VALUE.findall(cell)[::-1]) for cell in frame.values["item"]]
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
LINES = Format(
    _LABEL,
    (
        *_ORDER_FIELDS,
        Field("product", "identifier", "SKU"),
        Field("name", "text", "Item Name, Product Name, Name"),
        Field("quantity", "number", "Quantity (- Refund), Quantity"),
        Field("price", "number", "Item Cost", dispensable=True),
    ),
    build_history,
    marks=("Email (Billing), First Name (Billing), Quantity (- Refund)", "Order Number, Order ID"),
    one_of=("product", "name"),
    is_private=True,
)
# WebToffee's Order Export, with each item in several columns or in one.
WIDE = replace(
    LINES,
    fields=(
        *_ORDER_FIELDS,
        Field("product", "identifier", "Product Item 1 SKU"),
        Field("name", "text", "Product Item 1 Name"),
        Field("quantity", "number", "Product Item 1 Quantity"),
        Field("total", "number", "Product Item 1 Subtotal, Product Item 1 Total", dispensable=True),
    ),
    marks=("Product Item 1 SKU, Product Item 1 Name",),
    frame_type=WideFrame,
)
PACKED = replace(
    WIDE,
    fields=(*_ORDER_FIELDS, Field("item", "text", "line_item_1")),
    build=_build_packed,
    marks=("line_item_1",),
    one_of=("item",),
)
