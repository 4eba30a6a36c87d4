"""Wix Stores' product export, from its older catalog (handleId) and its newer one (handle)."""

from configurator.tables.cells.words import is_no
from configurator.tables.fields import Field
from configurator.tables.importing.formats.listings import PRODUCT, VARIANT, Listing, listing_format

_MEDIA = "https://static.wixstatic.com/media/"
_FIELDS = (
    Field("product", "identifier", "sku", dispensable=True),
    Field("group", "identifier", "handleId, handle"),
    Field("type", "text", "fieldType"),
    Field("name"),
    Field("category", "text", "collection, primaryCategorySlug, categorySlugs", fallbacks="categorySlugs"),
    Field("price", "number", least=0),
    Field("extra", "number", "surcharge"),
    Field("discount_mode"),
    Field("discount_value", "number", least=0, dispensable=True),
    Field("cost", "number", least=0),
    Field("stock", "number", "inventory"),
    Field("preorder", "text", "preOrderEnabled"),
    Field("visible"),
    Field("image", "text", "productImageUrl, media"),
    Field("brand"),
    *(Field(f"option_{n}", "text", f"productOptionDescription{n}, productOptionChoices{n}") for n in range(1, 7)),
)


def _adapt(row: Listing) -> None:
    row.role = {"variant": VARIANT, "media": "picture"}.get(row.type.lower(), PRODUCT)
    row.is_withdrawn, row.surcharge = is_no(row.visible), row.extra or 0.0
    row.category, image = row.category.partition(";")[0].strip(), row.image.partition(";")[0].strip()
    row.image = f"{_MEDIA}{image}" if image and "/" not in image else image
    setattr(row, "discount" if row.discount_mode.lower() == "amount" else "discount_percent", row.discount_value or 0.0)
    if row.preorder.lower() == "true":
        row.stock = None
    if row.role == "picture":
        row.parent.image = row.parent.image or row.image


PRODUCTS = listing_format("Wix products", _FIELDS, _adapt, "handleId, handle", "fieldType")
