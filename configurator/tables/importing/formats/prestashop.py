"""PrestaShop's products: the back office's export, and the import template that export modules follow."""

from configurator.tables.cells.words import is_no, is_withdrawn, is_yes
from configurator.tables.fields import Field
from configurator.tables.importing.formats.listings import Listing, listing_format
from configurator.tables.importing.formats.products import TO_ORDER

_WITHOUT_TAX = "Price tax excluded, Price (tax excl.), Price tax excluded or Price tax included, Montant HT, Prix HT"
_WITH_TAX = "Price tax included, Price (tax incl.), Final price, Montant TTC, Prix TTC"
_FIELDS = (
    Field("product", "identifier", "Reference, Référence, Referencia, Artikel-Nr.", dispensable=True),
    Field("id", "identifier", "Product ID, ID"),
    Field("name", "text", "Name, Nom, Nombre"),
    Field("category", "text", "Categories (x y z), Category, Categories, Catégorie, Catégories, Categoría, Kategorie"),
    Field("price", "number", f"{_WITHOUT_TAX}, {_WITH_TAX}, Price", least=0, fallbacks=_WITH_TAX),
    Field("cost", "number", "Wholesale price, Cost price, Prix d'achat", least=0),
    Field("discount_amount", "number", least=0, dispensable=True),
    Field("percent_off", "number", "Discount percent", least=0, most=100, dispensable=True, ignored="%"),
    Field("sale_from", "day", "Discount from", dispensable=True),
    Field("sale_to", "day", "Discount to", dispensable=True),
    Field("stock", "number", "Quantity, Quantité, Cantidad, Menge"),
    Field("backorders", "text", "Out of stock action, Action when out of stock, Out of stock"),
    Field("status", "text", "Active, Status, Actif, État, Estado"),
    Field("visibility"),
    Field("orderable", "text", "Available for order"),
    Field("image", "text", "Image URLs, Image"),
    Field("brand", "text", "Manufacturer, Brand, Marque, Fabricant"),
)
_ROOTS = ("home", "accueil", "inicio", "startseite", "root")


def _adapt(row: Listing) -> None:
    row.is_withdrawn = is_withdrawn(row.status) or is_no(row.orderable) or row.visibility.lower() == "none"
    row.discount, row.discount_percent = row.discount_amount or 0.0, row.percent_off or 0.0
    row.cost, row.image = row.cost or None, row.image.partition(",")[0].strip()
    named = (name.strip() for name in row.category.split(",") if not name.strip().isdigit())
    row.category = next((name for name in named if name.lower() not in _ROOTS), "")
    if is_yes(row.backorders):  # 0 denies orders, and 2 follows the shop's setting
        row.stock = TO_ORDER


PRODUCTS = listing_format(
    "PrestaShop products",
    _FIELDS,
    _adapt,
    f"{_WITHOUT_TAX}, {_WITH_TAX}, Tax rules ID",
    "Active (0/1), Reference, Référence, Tax rules ID",
    "Product ID, ID, Active (0/1)",
)
