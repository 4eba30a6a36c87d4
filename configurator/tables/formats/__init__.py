"""The kinds of file that are recognised. Each says how to tell it, what to read from it, and what that means."""

from collections.abc import Set

from configurator.tables import schema
from configurator.tables.formats import google, magento, orders, plain, shopify, woocommerce
from configurator.tables.formats.format import Format

# For each table, the most particular format first. The last takes any file.
FORMATS: dict[str, tuple[Format, ...]] = {
    "products": (
        shopify.PRODUCTS,
        woocommerce.PRODUCTS,
        magento.PRODUCTS,
        google.PRODUCTS,
        orders.as_catalog(shopify.ORDERS),
        orders.as_catalog(orders.ORDER_LINES, schema.ORDER_NUMBER),
        orders.as_catalog(orders.HISTORY, schema.SHOPPER, "order, quantity, qty, rating"),
        plain.PRODUCTS,
    ),
    "slots": (plain.SLOTS,),
    "shoppers": (shopify.CUSTOMERS, plain.SHOPPERS),
    "friendships": (plain.FRIENDSHIPS,),
    "preferences": (plain.PREFERENCES,),
    "rules": (plain.RULES,),
    "history": (shopify.ORDERS, orders.ORDER_LINES, orders.HISTORY),
}


def recognise(table: str, column_keys: Set[str]) -> Format:
    return next(candidate for candidate in FORMATS[table] if candidate.fits(column_keys))
