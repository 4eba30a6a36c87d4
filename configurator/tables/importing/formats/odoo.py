"""Odoo's export of products or of their variants, under its labels or its field names."""

import re

from configurator.tables.cells.words import is_no
from configurator.tables.fields import Field
from configurator.tables.importing.formats.listings import VARIANT, Listing, listing_format

_REFERENCE = (
    "Internal Reference, default_code, Interne Referenz, Référence interne, Referencia interna, Riferimento interno, "
    "Interne referentie"
)
_FIELDS = (
    Field("product", "identifier", _REFERENCE, dispensable=True),
    Field("id", "identifier", "External ID, ID, Barcode, Strichcode, Code-barres", dispensable=True),
    Field("group", "identifier", "Product Template, product_tmpl_id, product_tmpl_id/id", dispensable=True),
    Field("options", "text", "Variant Values, Attribute Values, product_template_variant_value_ids"),
    Field("name", "text", "Name, Nom, Nombre, Nome, Naam, Display Name"),
    Field(
        "category",
        "text",
        "Product Category, categ_id, Produktkategorie, Catégorie de produits, Catégorie d'article, "
        "Categoría de producto, Categoria prodotto, Productcategorie, Category",
    ),
    Field(
        "type", "text", "Product Type, detailed_type, type, Produktart, Produkttyp, Type de produit, Tipo de producto"
    ),
    Field(
        "price",
        "number",
        "Sales Price, list_price, lst_price, Sale Price, Public Price, Verkaufspreis, Prix de vente, Precio de venta, "
        "Prezzo di vendita, Verkoopprijs, Price",
        least=0,
    ),
    Field("cost", "number", "Cost, standard_price, Kosten, Coût, Coste, Costo, Kostprijs, Cost Price", least=0),
    Field(
        "stock",
        "number",
        "Quantity On Hand, qty_available, On Hand, Bestandsmenge, Vorrätige Menge, Quantité en stock, "
        "Cantidad a mano, Quantità disponibile, Beschikbare voorraad, Quantity, Stock",
    ),
    Field("tracked", "text", "Track Inventory, is_storable"),
    Field("status", "text", "Active, Aktiv, Actif, Activo"),
    Field("for_sale", "text", "Can be Sold, sale_ok, Kann verkauft werden, Peut être vendu, Puede ser vendido"),
    Field("published", "text", "Is Published, website_published, Published"),
    Field("brand", "text", "Brand, product_brand_id"),
)
_UNCOUNTED = re.compile(r"consumable|consommable|consumible|verbrauch|servi[cz]|dienst", re.IGNORECASE)
_ROOTS = ("all", "alle", "tous", "todos", "saleable")


def _adapt(row: Listing) -> None:
    """A row for each further tag or attribute follows its product's, and is otherwise blank."""
    if not (row.product or row.id or row.name):
        row.role = "continuation row"
    elif row.parent is not row and (row.group or (row.options and row.name == row.parent.name)):
        row.role = VARIANT
    row.is_variant_too, row.cost = True, row.cost or None
    row.is_withdrawn = any(map(is_no, (row.status, row.for_sale, row.published)))
    row.category = " > ".join(step.strip() for step in row.category.split(" / ") if step.lower() not in _ROOTS)
    if is_no(row.tracked) or (_UNCOUNTED.match(row.type) and not row.tracked):
        row.stock = None


PRODUCTS = listing_format("Odoo products", _FIELDS, _adapt, _REFERENCE)
