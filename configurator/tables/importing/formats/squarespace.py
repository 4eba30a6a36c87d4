"""Squarespace's product export. A product's first row is also its first variant's, and the others have no title."""

from configurator.tables.cells.words import is_no
from configurator.tables.fields import Field
from configurator.tables.importing.formats.listings import VARIANT, Listing, listing_format
from configurator.tables.importing.formats.products import deepest, sale_fields

_FIELDS = (
    Field("product", "identifier", "SKU", dispensable=True),
    Field("id", "identifier", "Product ID [Non Editable], Product ID"),
    Field("variant_id", "identifier", "Variant ID [Non Editable], Variant ID"),
    Field("type", "text", "Product Type [Non Editable], Product Type"),
    Field("name", "text", "Title"),
    Field("category", "text", "Categories"),
    Field("price", "number", least=0),
    *sale_fields("Sale Price"),
    Field("on_sale"),
    Field("stock", "number"),
    Field("visible"),
    Field("image", "text", "Hosted Image URLs"),
)


def _adapt(row: Listing) -> None:
    if row.parent is not row and (row.id == row.parent.id if row.id else not row.name):
        row.role = VARIANT
    row.is_variant_too, row.is_withdrawn, row.is_gift_card = True, is_no(row.visible), "gift" in row.type.lower()
    row.sale_price = None if is_no(row.on_sale) else row.sale_price
    row.image = next(iter(row.image.split()), "")
    row.category = deepest(list(map(_in_words, path.strip(" /").split("/"))) for path in row.category.split(","))


def _in_words(slug: str) -> str:
    return slug.replace("-", " ").capitalize() if slug.islower() else slug


PRODUCTS = listing_format(
    "Squarespace products",
    _FIELDS,
    _adapt,
    "Product ID [Non Editable], Variant ID [Non Editable], Product Type [Non Editable], Hosted Image URLs",
)
