"""The kinds of file that are recognised. Each says how to tell it, what to read from it, and what that means."""

from configurator.tables import schema
from configurator.tables.files.sheet import Sheet
from configurator.tables.importing.formats import (
    google,
    magento,
    orders,
    plain,
    product_list,
    shopify,
    woocommerce,
    woocommerce_orders,
)
from configurator.tables.importing.formats.format import Format

_SHOP_ORDERS = (shopify.ORDERS, woocommerce_orders.WIDE, woocommerce_orders.PACKED, woocommerce_orders.LINES)

# For each table, the most particular format first. The last takes any file.
FORMATS: dict[str, tuple[Format, ...]] = {
    "products": (
        shopify.PRODUCTS,
        woocommerce.PRODUCTS,
        magento.PRODUCTS,
        magento.OLDER_PRODUCTS,
        google.PRODUCTS,
        *map(orders.as_catalog, _SHOP_ORDERS),
        orders.as_catalog(orders.ORDER_LINES, schema.ORDER_NUMBER),
        orders.as_catalog(orders.HISTORY, schema.SHOPPER, "order, quantity, qty, rating"),
        woocommerce.TRANSLATED_PRODUCTS,
        product_list.PRODUCTS,
    ),
    "slots": (plain.SLOTS,),
    "shoppers": (shopify.CUSTOMERS, plain.SHOPPERS),
    "friendships": (plain.FRIENDSHIPS,),
    "preferences": (plain.PREFERENCES,),
    "rules": (plain.RULES,),
    "history": (*_SHOP_ORDERS, orders.ORDER_LINES, orders.HISTORY),
}


def recognise(table: str, sheet: Sheet) -> Format:
    return next(candidate for candidate in FORMATS[table] if candidate.fits(sheet))
