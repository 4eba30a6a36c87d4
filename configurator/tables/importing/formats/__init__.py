"""The kinds of file that are recognised. Each says how to tell it, what to read from it, and what that means."""

from collections.abc import Collection
from itertools import chain

from configurator.tables import schema
from configurator.tables.files.sheet import Sheet
from configurator.tables.importing.formats import (
    amazon,
    bigcommerce,
    etsy,
    google,
    magento,
    odoo,
    orders,
    plain,
    prestashop,
    product_list,
    shopify,
    squarespace,
    wix,
    woocommerce,
    woocommerce_orders,
)
from configurator.tables.importing.formats.format import Format

_SHOP_ORDERS = (
    shopify.ORDERS,
    woocommerce_orders.WIDE,
    woocommerce_orders.PACKED,
    woocommerce_orders.LINES,
    amazon.ORDERS,
    etsy.ORDERS,
    magento.ORDERS,
)

# For each table, the most particular format first. The last takes any file.
FORMATS: dict[str, tuple[Format, ...]] = {
    "products": (
        wix.PRODUCTS,
        shopify.PRODUCTS,
        woocommerce.TRANSLATED_PRODUCTS,
        woocommerce.PRODUCTS,
        magento.PRODUCTS,
        magento.OLDER_PRODUCTS,
        google.PRODUCTS,
        *map(orders.as_catalog, _SHOP_ORDERS),
        orders.as_catalog(orders.ORDER_LINES, schema.ORDER_NUMBER),
        orders.as_catalog(orders.HISTORY, schema.SHOPPER, "order, quantity, qty, rating"),
        squarespace.PRODUCTS,
        bigcommerce.PRODUCTS,
        prestashop.PRODUCTS,
        etsy.PRODUCTS,
        odoo.PRODUCTS,
        product_list.PRODUCTS,
    ),
    "slots": (plain.SLOTS,),
    "shoppers": (shopify.CUSTOMERS, plain.SHOPPERS),
    "friendships": (plain.FRIEND_MATRIX, plain.FRIENDSHIPS),
    "preferences": (plain.PREFERENCES,),
    "rules": (plain.RULES,),
    "history": (*_SHOP_ORDERS, orders.ORDER_LINES, orders.HISTORY),
}


def recognise(table: str, sheet: Sheet, mapped: Collection[str] = ()) -> Format:
    """Whoever has `mapped` fields that the format lacks is reading the file as another that has them."""
    fitting = (candidate for candidate in FORMATS[table] if candidate.fits(sheet))
    first = next(fitting)
    having = (each for each in chain([first], fitting) if {field.name for field in each.fields} >= set(mapped))
    return next(having, first)
