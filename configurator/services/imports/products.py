"""Products, by code."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from configurator.models import Catalog, Product
from configurator.services import bulk, limits, revisions
from configurator.services.imports.incoming import Change, Incoming
from configurator.services.setup import stores
from configurator.tables.catalog import is_priced
from configurator.tables.rows import ProductRow
from configurator.tables.variants import Variant

_FIELDS = ("code", *ProductRow._fields[1:], "variants")
_KEEPS_ITS_PRICE = "A product with no price gets stock 0, which would lose its count. To withdraw it, give its stock."


class Listing(NamedTuple):
    row: ProductRow
    variants: tuple[Variant, ...]


def compare(incoming: Incoming) -> Change:
    stored, keys = listings(incoming.catalog), incoming.product_keys()
    change = Change()
    added: list[Listing] = []
    edited: list[Listing] = []
    claimed = {variant.sku for variants in incoming.reading.variants.values() for variant in variants} - {""}
    for number, row in incoming.numbered():
        old = stored.get(row.product)
        variants = incoming.reading.variants.get(row.product, ())
        if old and _would_lose_its_stock(incoming, old.row, row, number):
            change.skipped.add(incoming.fault(number, "price", "", _KEEPS_ITS_PRICE))
            continue
        if old:
            # Old orders still name the variants that the shop has dropped.
            dropped = (variant for variant in old.variants if variant not in variants and variant.sku not in claimed)
            new = Listing(_updated(incoming, old.row, row, number), (*variants, *dropped))
            new = old if (new.row, set(new.variants)) == (old.row, set(old.variants)) else new
        else:
            new = Listing(row, variants)
        if change.count(old, new, lambda listing: listing.row):
            (edited if old else added).append(new)
    require_room(len(stored) + len(added))

    def write() -> None:
        catalog = incoming.catalog or stores.main_catalog(incoming.store)
        add(catalog, added)
        bulk.update(Product, _FIELDS, ((*row, bulk.as_json(variants), keys[row.product]) for row, variants in edited))

    change.write = write
    return change


def listings(catalog: Catalog | None) -> Mapping[str, Listing]:
    stored = catalog.products.values_list(*_FIELDS) if catalog else ()
    return {row[0]: Listing(ProductRow(*row[:-1]), tuple(map(Variant._make, row[-1]))) for row in stored}


def require_room(products: int) -> None:
    limits.require_within(products, limits.MOST_PRODUCTS_IN_A_CATALOG, "products in a catalog")


def add(catalog: Catalog, added: Iterable[Listing]) -> None:
    """Also marks the catalog's plans as out of date."""
    bulk.insert(Product, ["catalog", *_FIELDS], ((catalog.pk, *row, bulk.as_json(variants)) for row, variants in added))
    revisions.catalog_changed(catalog)


def _would_lose_its_stock(incoming: Incoming, old: ProductRow, row: ProductRow, number: int) -> bool:
    if row.product not in incoming.reading.stated_stock or "stock" in incoming.reading.columns:
        return False
    return _updated(incoming, old, row, number).stock != old.stock


def _updated(incoming: Incoming, old: ProductRow, row: ProductRow, number: int) -> ProductRow:
    """A row with no price is read as out of stock, unless the product keeps its price or is just as it was."""
    if row.product not in incoming.reading.stated_stock:
        return incoming.merged(old, row, number)
    new = incoming.merged(old, row._replace(stock=incoming.reading.stated_stock[row.product]), number)
    is_as_it_was = not is_priced(old) and new.stock == old.stock
    return new if is_priced(new) or is_as_it_was else new._replace(stock=0.0)
