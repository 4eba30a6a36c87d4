"""BigCommerce's product exports: the modern one, and the older Bulk Edit and Default templates."""

import re

from configurator.tables.cells.words import is_no
from configurator.tables.fields import Field
from configurator.tables.importing.formats.listings import PRODUCT, VARIANT, Listing, listing_format
from configurator.tables.importing.formats.products import deepest, sale_fields

_TRACKING = "Track Inventory, Inventory Tracking, Product Inventoried"
_FIELDS = (
    Field("product", "identifier", "Product Code/SKU, SKU, Code", dispensable=True),
    Field("id", "identifier", "Product ID, ID"),
    Field("type", "text", "Item Type, Item"),
    Field("name", "text", "Product Name, Name"),
    Field("category", "text", "Category, Categories, Category String"),
    Field("price", "number", "Price, Calculated Price", ignored=r"(?i)\[(FIXED|ADD|REMOVE)\]|%"),
    *sale_fields("Sale Price"),
    Field("cost", "number", "Cost Price", least=0),
    Field("stock", "number", "Current Stock Level, Current Stock, Stock Level"),
    Field("tracking", "text", _TRACKING),
    Field("visible", "text", "Product Visible?, Is Visible"),
    Field("purchasable", "text", "Allow Purchases?"),
    Field(
        "image",
        "text",
        "Product Image URL - 1, Product Image File - 1, Internal Image URL (Export), Image URL (Import)",
    ),
    Field("brand", "text", "Brand Name, Brand"),
    Field("url", "link", "Product URL", dispensable=True, ignored=r"^/.*"),  # mostly a path, without the shop
)
_ROLES = {"sku": VARIANT, "variant": VARIANT, "rule": "price rule", "image": "picture", "video": "video"}


def _adapt(row: Listing) -> None:
    row.role = _ROLES.get(row.type.lower(), PRODUCT)
    row.is_withdrawn, row.cost = is_no(row.visible) or is_no(row.purchasable), row.cost or None
    paths = (re.split(r"(?<!\\)/", path) for path in row.category.split(";") if not path.strip().isdigit())
    row.category = deepest(paths).replace("\\/", "/")
    tracking = (row if row.role == PRODUCT else row.parent).tracking.lower()
    if tracking == "none" or is_no(tracking) or (row.role == VARIANT and "product" in tracking):
        row.stock = None
    if row.role == "picture":
        row.parent.image = row.parent.image or row.image
    elif row.role == VARIANT:
        row.name = ""  # it holds the options, as [RB]Size=S
        _set_price(row, row)
    elif row.role == "price rule":
        for variant in (each for each in row.parent.variants if row.product and each.product == row.product):
            _set_price(variant, row)
            variant.is_withdrawn |= row.is_withdrawn


def _set_price(variant: Listing, rule: Listing) -> None:
    """[FIXED]20 is a price. [ADD]2 and [REMOVE]10% are from the product's."""
    text, amount = rule.cell("price").upper(), rule.price
    if amount is not None and ("[ADD]" in text or "[REMOVE]" in text):
        amount *= (rule.parent.price or 0.0) / 100 if "%" in text else 1
        variant.price, variant.surcharge = None, amount if "[ADD]" in text else -amount
    elif amount or variant is rule:
        variant.price = amount or None


PRODUCTS = listing_format(
    "BigCommerce products",
    _FIELDS,
    _adapt,
    "Item Type, Item, Product Inventoried",
    "Product Code/SKU, Inventory Tracking, Product Inventoried, Allow Purchases?",
)
