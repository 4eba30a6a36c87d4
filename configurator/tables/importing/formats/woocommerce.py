"""WooCommerce's product export. Its column names follow the shop's language, and its values do not."""

import re
from dataclasses import replace

from configurator.tables.cells.words import is_no, is_sold_out, is_sold_to_order, is_withdrawn, is_yes
from configurator.tables.fields import Field, guess_mapping
from configurator.tables.files.sheet import Sheet
from configurator.tables.frames.frame import Frame
from configurator.tables.importing.formats import product_list
from configurator.tables.importing.formats.format import Format
from configurator.tables.importing.formats.products import (
    NO_PARENT,
    TO_ORDER,
    Record,
    deepest,
    fill_catalog,
    sale_fields,
)
from configurator.tables.importing.formats.woocommerce_columns import columns_in_order, type_column
from configurator.tables.importing.result import Reading
from configurator.tables.rows import ProductRow
from configurator.tables.variants import VariantGroup

_TYPE = "Type, Typ, Tipo, Tür"
_PRICE = (
    "Regular price, Regulärer Preis, Normaler Preis, Tarif régulier, Prix régulier, Precio normal, Precio regular, "
    "Prezzo di listino, Reguliere prijs, Normale prijs, Preço, Preço normal, Normal fiyat"
)
_PARENT = "Parent, Übergeordnetes Produkt, Elternprodukt, Superior, Padre, Genitore, Hoofd, Ascendente, Pai, Ebeveyn"
_PUBLISHED = "Published, Veröffentlicht, Publié, Publicado, Pubblicato, Gepubliceerd, Yayımlanmış"
_IN_STOCK = "In stock?, Vorrätig?, En stock ?, ¿En inventario?, ¿Existencias?, Op voorraad?, Em estoque?, Stokta?"
_COST = "Cost of goods, Meta: _wc_cog_cost, Meta: _alg_wc_cog_cost, Meta: _cogs_total_value, Cost"
_FIELDS = (
    Field("sku", "identifier", "SKU, Artikelnummer, UGS, Stok kodu (SKU)"),
    Field("id", "identifier", "ID, Kimlik"),
    Field("type", "text", _TYPE),
    Field("parent", "identifier", _PARENT),
    Field("name", "text", "Name, Nom, Nombre, Nome, Naam, İsim"),
    Field(
        "category",
        "text",
        "Categories, Kategorien, Catégories, Categorías, Categorie, Categorieën, Categorias, Kategoriler",
    ),
    Field("price", "number", _PRICE, least=0),
    *sale_fields(
        "Sale price, Angebotspreis, Tarif promo, Precio rebajado, Prezzo in offerta, Actieprijs, Preço promocional",
        "Date sale price starts",
        "Date sale price ends",
    ),
    Field("cost", "number", _COST, least=0, fallbacks=_COST),
    Field(
        "stock", "number", "Stock, Bestand, Lager, Inventario, Magazzino, Voorraad, Estoque, Stok", ignored="^parent$"
    ),
    Field("in_stock", "text", _IN_STOCK),
    Field("backorders", "text", "Backorders allowed?"),
    Field("published", "text", _PUBLISHED),
    Field("visibility", "text", "Visibility in catalog, Visibility in catalogue"),
    Field("image", "text", "Images, Bilder, Imágenes, Immagine, Immagini, Afbeeldingen, Imagens"),
    Field("brand", "text", "Brands, Brand, Marken, Marques, Marcas, Marchi, Merken, Markalar"),
    Field("url", "link", "Permalink, Product URL, External URL", dispensable=True),
)
_LIST_SEPARATOR = re.compile(r"(?<!\\),")
_NO_CATEGORY = ("uncategorized", "uncategorised", "unkategorisiert", "non classé", "sin categorizar", "sin categoría")


def _build(frame: Frame, reading: Reading) -> None:
    """A variation names its parent by SKU or as id:123, and may come before it."""
    rows = frame.records(Record)
    skus = {row.sku for row in rows}
    groups: dict[int, VariantGroup] = {}
    for row in (row for row in rows if not _is_variation(row)):
        if code := row.sku or (f"id:{row.id}" if row.id and row.id in skus else row.id) or row.name:
            groups[row.index] = _group(row, code)
        else:
            frame.error(row.index, "sku", "The product has no SKU, ID or name.")
    heads = [row for row in reversed(rows) if row.index in groups]
    parents = {row.id: row for row in heads} | {key: row for row in heads for key in (row.sku, f"id:{row.id}")}
    for row in rows:
        if row.index in groups and "variable" in _types(row):
            parents[row.sku] = row  # of translations that share a SKU, a variation is of the one above it
        elif _is_variation(row) and row.parent and row.parent in parents:
            groups[parents[row.parent].index].add(row.index, _product(row, row.sku), is_disabled=_is_unpublished(row))
        elif _is_variation(row):
            frame.skip(row.index, "parent", f"{row.sku or row.name or 'This row'}: {NO_PARENT}")
    fill_catalog(frame, reading, list(groups.values()), "sku")


def _types(row: Record) -> set[str]:
    return set(re.split(r"[\s,_-]+", row.type.lower()))


def _is_variation(row: Record) -> bool:
    return "variation" in _types(row)


def _group(row: Record, code: str) -> VariantGroup:
    product = _product(row, code)
    members = [] if _types(row) & {"variable", "grouped", "bundle"} else [product._replace(product=row.sku)]
    withdrawn = _is_unpublished(row) or row.visibility.lower() == "hidden"
    return VariantGroup(row.index, product, members, withdrawn, is_gift_card="gift" in _types(row), listing_id=row.id)


def _product(row: Record, code: str) -> ProductRow:
    paths = (path for path in _LIST_SEPARATOR.split(row.category) if path.strip().lower() not in _NO_CATEGORY)
    return row.as_row(code)._replace(
        category=deepest(path.replace("\\,", ",").split(">") for path in paths),
        stock=_stock(row),
        image=_LIST_SEPARATOR.split(row.image)[0].strip(),
        brand=_LIST_SEPARATOR.split(row.brand)[0].replace("\\,", ",").strip(),
    )


def _stock(row: Record) -> float | None:
    """The setting for backorders counts only where stock is counted."""
    takes_backorders = is_yes(row.backorders) or row.backorders.lower() == "notify"
    if is_sold_to_order(row.in_stock) or (takes_backorders and row.stock is not None):
        return TO_ORDER
    return 0.0 if row.stock is None and is_sold_out(row.in_stock) else row.stock


def _is_unpublished(row: Record) -> bool:
    """0 is private, -1 a draft, and 2 awaits review."""
    return is_no(row.published) or is_withdrawn(row.published) or row.published in ("-1", "-1.0", "2")


def _by_values(sheet: Sheet) -> dict[str, str]:
    """The columns whose names are not known here. In English all are, and a list of one's own has its own price."""
    named = guess_mapping(_FIELDS, sheet.header, {})
    if not (kind := type_column(sheet)) or sheet.keys & {"regularprice", "producttype", "attributesetcode"}:
        return {}
    plain = guess_mapping(product_list.PRODUCTS.fields, sheet.header, {})
    if "price" not in named and "price" in plain and 2 * len(plain) > sheet.width:
        return {}
    return {"type": kind} | columns_in_order(sheet, named | {"type": kind})


PRODUCTS = Format(
    "WooCommerce products",
    _FIELDS,
    _build,
    marks=(_TYPE, _PRICE, f"{_PARENT}, {_PUBLISHED}, In stock?"),
    one_of=("sku", "id", "name"),
)
TRANSLATED_PRODUCTS = replace(PRODUCTS, marks=(), by_values=_by_values)
