"""Etsy's downloads of listings and of sold order items."""

from configurator.tables.fields import Field
from configurator.tables.importing.formats.listings import Listing, listing_format
from configurator.tables.importing.formats.orders import order_format

_LISTING_FIELDS = (
    Field("product", "text", "SKU, SKU numbers, Bestandseinheit"),
    Field("id", "identifier", "Listing ID"),
    Field("name", "text", "Title, Titel, Titre"),
    Field("price", "number", "Price, Preis, Prix", least=0),
    Field("stock", "number", "Quantity, Stückzahl, Quantité"),
    Field("image", "text", "Image1, Bild1, Image URL 1"),
)
_ORDER_FIELDS = (
    Field("shopper", "identifier", "Buyer, Buyer User ID"),
    Field("product", "identifier", "SKU, Listing ID", dispensable=True, fallbacks="Listing ID"),
    Field("name", "text", "Item Name"),
    Field("quantity", "number"),
    Field("price", "number", dispensable=True),
    Field("date", "date", "Sale Date", date_order="month-first"),
    Field("order", "identifier", "Order ID, Transaction ID"),
    Field("status", "text", "Status, Order Status"),
)


def _adapt(row: Listing) -> None:
    """One cell has the SKUs of all a listing's variations."""
    skus = [sku.strip() for sku in row.product.split(",") if sku.strip()]
    row.product, row.skus = ("", skus) if len(skus) > 1 else ("".join(skus), ())


PRODUCTS = listing_format(
    "Etsy listings",
    _LISTING_FIELDS,
    _adapt,
    "Title, Titel, Titre",
    "Currency code, Währungscode, Code devise",
    "Materials, Materialien, Matériaux, Variation 1 type, Image1",
)
ORDERS = order_format("Etsy order items", _ORDER_FIELDS, "Sale Date", "Item Name", "Listing ID")
