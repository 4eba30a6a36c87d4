"""Products, by code."""

from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from configurator.models import Catalog
from configurator.services import limits, revisions
from configurator.services.imports.draft import Draft
from configurator.services.imports.former_codes import stored_under_other_codes
from configurator.services.imports.incoming import Change, Charge, Incoming
from configurator.services.imports.journal import KINDS
from configurator.tables import charges
from configurator.tables.catalog import is_priced
from configurator.tables.faults import Fault
from configurator.tables.rows import ProductRow
from configurator.tables.suggesting import with_suggestions
from configurator.tables.variants import Variant
from configurator.wording import listed

_KEEPS_ITS_PRICE = "A product with no price gets stock 0, which would lose its count. To withdraw it, give its stock."


class Listing(NamedTuple):
    row: ProductRow
    variants: tuple[Variant, ...]
    category_suggested: bool = False
    family_suggested: bool = False
    marked_as_charge: bool = False

    def values(self) -> tuple[object, ...]:
        return (*self.row, *self[1:])


def compare(incoming: Incoming) -> Change:
    stored, keys, change = listings(incoming.catalog), incoming.product_keys(), Change()
    renamed, folded = stored_under_other_codes(incoming.reading, {code: each.row for code, each in stored.items()})
    fresh = _listings_in_file(incoming, stored, renamed, change)  # by the code that each is stored under, if it is
    fresh |= {code: stored[code]._replace(row=stored[code].row._replace(stock=0.0)) for code in folded}
    fresh = with_defaults(incoming, stored, fresh, change)
    differing = [code for code, new in fresh.items() if change.count(stored.get(code), new, lambda each: each.row)]
    added = [fresh[code] for code in differing if code not in stored]
    edited = {keys[code]: fresh[code] for code in differing if code in stored}
    require_room(len(stored) + len(added))
    _tell_of_other_codes(incoming, renamed, [code for code in folded if code in differing], change)

    def prepare(draft: Draft) -> None:
        draft.change("product", {key: listing.values() for key, listing in edited.items()})
        add(incoming.catalog_in(draft), added, draft)

    change.prepare = prepare
    return change


def listings(catalog: Catalog | None) -> Mapping[str, Listing]:
    stored, width = catalog.products.values_list(*KINDS["product"].fields) if catalog else (), len(ProductRow._fields)
    return {
        row[0]: Listing(ProductRow(*row[:width]), tuple(map(Variant._make, row[width])), *row[width + 1 :])
        for row in stored
    }


def require_room(products: int) -> None:
    limits.require_within(products, limits.MOST_PRODUCTS_IN_A_CATALOG, "products in a catalog")


def add(catalog: Catalog, added: Iterable[Listing], draft: Draft) -> Sequence[int]:
    """Returns their keys. Also marks the catalog's plans as out of date."""
    draft.then(partial(revisions.catalog_changed, catalog))
    return draft.add("product", ["catalog"], [(catalog.pk, *listing.values()) for listing in added])


def with_defaults(
    incoming: Incoming, stored: Mapping[str, Listing], fresh: Mapping[str, Listing], change: Change
) -> dict[str, Listing]:
    """With charges off the shelves, unless the user has put them back, and with families and categories suggested."""
    settled = {
        code: _as_charge(incoming, stored.get(code), new, change)
        if new.row.product in incoming.reading.charges
        else new
        for code, new in fresh.items()
    }
    if kept_off := [charge.name or charge.product for charge in change.charges if not charge.is_put_back]:
        change.warnings.add(Fault(charges.notice(kept_off), incoming.filename))
    return _with_suggestions(incoming, stored, settled, change) if incoming.suggests else settled


def _as_charge(incoming: Incoming, old: Listing | None, new: Listing, change: Change) -> Listing:
    """One that an import took off the shelves, and that has stock now, was put back."""
    code, chosen = new.row.product, incoming.choices.put_back
    was_back = old is not None and old.marked_as_charge and old.row.stock != 0
    is_back = was_back if chosen is None else code in chosen
    stock = incoming.reading.charges[code] if is_back else 0.0
    if is_back and was_back and old and "stock" not in incoming.reading.columns:
        stock = old.row.stock
    change.charges.append(Charge(code, new.row.name, is_back))
    return new._replace(row=new.row._replace(stock=stock), marked_as_charge=True)


def _with_suggestions(
    incoming: Incoming, stored: Mapping[str, Listing], fresh: dict[str, Listing], change: Change
) -> dict[str, Listing]:
    """A stored product gets them only when asked, since its blanks may be meant."""
    open_ = [
        code
        for code, (row, *_, is_charge) in fresh.items()
        if not (is_charge or (row.category and row.family)) and (incoming.choices.suggest or code not in stored)
    ]
    if not open_:
        return fresh
    catalog = {code: each.row for code, each in {**stored, **fresh}.items() if not each.marked_as_charge}
    suggested = dict(zip(catalog, with_suggestions(list(catalog.values())), strict=True))
    for code in open_:
        old, new = fresh[code], suggested[code]
        has_category, has_family = new.category != old.row.category, new.family != old.row.family
        change.suggested_categories += has_category
        change.suggested_families += has_family
        fresh[code] = Listing(
            new, old.variants, old.category_suggested or has_category, old.family_suggested or has_family
        )
    return fresh


def _listings_in_file(
    incoming: Incoming, stored: Mapping[str, Listing], renamed: Mapping[str, str], change: Change
) -> dict[str, Listing]:
    claimed = {variant.sku or variant for variants in incoming.reading.variants.values() for variant in variants}
    fresh = {}
    for number, row in incoming.numbered():
        code, variants = renamed.get(row.product, row.product), incoming.reading.variants.get(row.product, ())
        if (old := stored.get(code)) is None:
            fresh[code] = Listing(row, variants)
        elif _would_lose_its_stock(incoming, old.row, row, number):
            change.skipped.add(incoming.fault(number, "price", "", _KEEPS_ITS_PRICE))
        else:
            # Old orders still name the variants that the shop has dropped.
            variants += tuple(variant for variant in old.variants if (variant.sku or variant) not in claimed)
            variants = old.variants if set(variants) == set(old.variants) else variants
            fresh[code] = _with_groupings(incoming, old, _updated(incoming, old.row, row, number))._replace(
                variants=variants
            )
    return fresh


def _with_groupings(incoming: Incoming, old: Listing, row: ProductRow) -> Listing:
    """A shop's blank leaves the family or category that was given here. A value of its own is no suggestion."""
    if not incoming.reading.is_ours:
        row = row._replace(category=row.category or old.row.category, family=row.family or old.row.family)
    return old._replace(
        row=row,
        category_suggested=old.category_suggested and row.category == old.row.category,
        family_suggested=old.family_suggested and row.family == old.row.family,
    )


def _tell_of_other_codes(incoming: Incoming, renamed: Mapping[str, str], folded: list[str], change: Change) -> None:
    if renamed:
        examples = listed(f"{old!r} as {new!r}" for new, old in renamed.items())
        change.warnings.add(Fault(f"Stored products are now read under other codes: {examples}.", incoming.filename))
    if folded:
        message = f"Stored products that are now read as part of another get stock 0: {listed(folded)}."
        change.warnings.add(Fault(message, incoming.filename))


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
