"""Amazon's order reports for sellers. Their item-price is the whole line's."""

from configurator.tables import schema
from configurator.tables.fields import Field
from configurator.tables.importing.formats.orders import order_format

_FIELDS = (
    Field("shopper", "identifier", "buyer-email"),
    Field("product", "identifier", "sku, merchant-sku, seller-sku, asin", fallbacks="asin"),
    Field("name", "text", "product-name, title"),
    Field("quantity", "number", "quantity-purchased, quantity, quantity-shipped, shipped-quantity"),
    Field("total", "number", "item-price", dispensable=True),
    Field("date", "date", "purchase-date"),
    Field("order", "identifier", "order-id, amazon-order-id"),
    Field("status", "text", "order-status"),
    Field("line_status", "text", "item-status"),
    *schema.REFUNDS,
)

ORDERS = order_format(
    "Amazon orders", _FIELDS, "amazon-order-id, order-item-id", "amazon-order-id, quantity-purchased", "purchase-date"
)
