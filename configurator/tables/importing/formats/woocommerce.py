"""WooCommerce's product export. Its column names follow the shop's language, and its values do not."""

import html
import re
from dataclasses import replace
from types import SimpleNamespace

from configurator.tables import schema
from configurator.tables.fields import Field, guess_mapping
from configurator.tables.files.sheet import Sheet
from configurator.tables.frames.frame import Frame
from configurator.tables.importing.formats.format import Format
from configurator.tables.importing.formats.products import NO_PARENT, deepest, fill_catalog, is_no
from configurator.tables.importing.result import Reading
from configurator.tables.rows import ProductRow
from configurator.tables.variants import Family

_TYPE = "Type, Typ, Tipo"
_PRICE = "Regular price, Regulärer Preis, Tarif régulier, Precio normal, Prezzo di listino, Reguliere prijs, Preço"
_PARENT = "Parent, Übergeordnetes Produkt, Superior, Genitore, Hoofd, Ascendente"
_PUBLISHED = "Published, Veröffentlicht, Publié, Publicado, Pubblicato, Gepubliceerd"
_COST = "Cost of goods, Meta: _wc_cog_cost, Meta: _alg_wc_cog_cost, Meta: _cogs_total_value, Cost"
_FIELDS = (
    Field("sku", "identifier", "SKU, Artikelnummer, UGS"),
    Field("id", "identifier"),
    Field("type", "text", _TYPE),
    Field("parent", "identifier", _PARENT),
    Field("name", "text", "Name, Nom, Nombre, Nome, Naam"),
    Field("category", "text", "Categories, Kategorien, Catégories, Categorías, Categorie, Categorieën, Categorias"),
    Field("price", "number", _PRICE, least=0),
    Field("cost", "number", _COST, least=0),
    Field("stock", "number", "Stock, Bestand, Lager, Inventario, Magazzino, Voorraad, Estoque", blank="parent"),
    Field("in_stock", "text", "In stock?, Vorrätig?, En stock ?, ¿En inventario?, Op voorraad?, Em estoque?"),
    Field("published", "text", _PUBLISHED),
    Field("image", "text", "Images, Bilder, Imágenes, Immagine, Immagini, Afbeeldingen, Imagens"),
)
_TYPE_VALUE = re.compile(r"(simple|variable|variation|grouped|external)(, \w+)*")
_LIST_SEPARATOR = re.compile(r"(?<!\\),")


def _build(frame: Frame, reading: Reading) -> None:
    """A variation names its parent by SKU or as id:123, and may come before it."""
    rows = frame.records()
    skus = {row.sku for row in rows}
    families: list[Family] = []
    parents: dict[str, Family] = {}
    for row in (row for row in rows if not _is_variation(row)):
        if code := row.sku or (f"id:{row.id}" if row.id and row.id in skus else row.id) or row.name:
            families.append(_family(row, code))
            parents.setdefault(row.id, families[-1])
            parents.update(dict.fromkeys((row.sku, f"id:{row.id}"), families[-1]))
        else:
            frame.error(row.index, "sku", "The product has no SKU, ID or name.")
    for row in filter(_is_variation, rows):
        if row.parent and row.parent in parents:
            parents[row.parent].members.append(_product(row, row.sku))
        else:
            frame.skip(row.index, "parent", f"{row.sku or row.name or 'This row'}: {NO_PARENT}")
    fill_catalog(frame, reading, families, "sku")


def _types(row: SimpleNamespace) -> set[str]:
    return set(re.split(r"[\s,_-]+", row.type.lower()))


def _is_variation(row: SimpleNamespace) -> bool:
    return "variation" in _types(row)


def _family(row: SimpleNamespace, code: str) -> Family:
    product = _product(row, code)
    members = [] if _types(row) & {"variable", "grouped", "bundle"} else [product._replace(product=row.sku)]
    return Family(row.index, product, members, _is_withdrawn(row))


def _product(row: SimpleNamespace, code: str) -> ProductRow:
    categories = (path.replace("\\,", ",").split(">") for path in _LIST_SEPARATOR.split(html.unescape(row.category)))
    sold_out = _is_withdrawn(row) or (row.stock is None and is_no(row.in_stock))
    return ProductRow(
        code,
        row.name,
        deepest(categories),
        row.price,
        row.cost,
        stock=0.0 if sold_out else row.stock,
        image=_LIST_SEPARATOR.split(row.image)[0].strip(),
    )


def _is_withdrawn(row: SimpleNamespace) -> bool:
    """0 is private, -1 a draft, and 2 awaits review."""
    return is_no(row.published) or row.published in ("-1", "-1.0", "2")


def _type_column(sheet: Sheet) -> dict[str, str]:
    """In a language whose names are not known here, the types after the ID still give the export away."""
    if sheet.width < 3 or "price" in guess_mapping(schema.PRODUCTS, sheet.header, {}):
        return {}
    return {"type": sheet.header[1]} if any(_TYPE_VALUE.fullmatch(row[1]) for row in sheet.sample) else {}


PRODUCTS = Format(
    "WooCommerce products",
    _FIELDS,
    _build,
    marks=(_TYPE, _PRICE, f"{_PARENT}, {_PUBLISHED}, In stock?"),
    one_of=("sku", "id", "name"),
)
TRANSLATED_PRODUCTS = replace(
    PRODUCTS,
    fields=[replace(field, required=field.name == "name") for field in _FIELDS],
    marks=("ID",),
    by_values=_type_column,
)
