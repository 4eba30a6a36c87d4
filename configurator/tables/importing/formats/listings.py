"""The reader behind the declared formats of catalog: rows that are products, their variants, or neither."""

from collections.abc import Callable, Sequence
from functools import partial

from configurator.tables.fields import Field
from configurator.tables.frames.frame import Frame
from configurator.tables.importing.formats.format import Format
from configurator.tables.importing.formats.products import NO_PARENT, Record, fill_catalog
from configurator.tables.importing.result import Reading
from configurator.tables.limits import MOST_IDENTIFIER_CHARACTERS
from configurator.tables.rows import ProductRow
from configurator.tables.variants import VariantGroup

PRODUCT, VARIANT = "product", "variant"


class Listing(Record):
    """A format's `adapt` sets what its columns mean in these terms."""

    role = PRODUCT  # or VARIANT, or what else the row is, such as "picture"
    is_variant_too = False  # the product's row is also its first variant's
    is_withdrawn = is_gift_card = False
    surcharge = discount = discount_percent = 0.0  # a variant has its parent's discount
    skus: Sequence[str] = ()  # of variants that have no rows
    parent: "Listing"  # the product that it belongs to
    variants: list["Listing"]
    cell: Callable[[str], str]  # a field's text in the file


def listing_format(label: str, fields: Sequence[Field], adapt: Callable[[Listing], None], *marks: str) -> Format:
    """A row belongs to the product with its `group`, or else to the one above. `adapt` meets products first."""
    return Format(label, fields, partial(_build, adapt), marks, one_of=("product", "id", "name"))


def _build(adapt: Callable[[Listing], None], frame: Frame, reading: Reading) -> None:
    products: list[Listing] = []
    groups: dict[str, Listing] = {}
    rows = frame.records(Listing)
    leaders = {row.group: row.index for row in reversed(rows) if row.group and row.name}
    for row in sorted(rows, key=lambda row: (leaders.get(row.group, row.index), not row.name)):
        row.cell, row.variants = partial(frame.cell, row.index), []
        row.parent = groups.get(row.group, row) if row.group or not products else products[-1]
        adapt(row)
        if row.role == PRODUCT:
            row.parent = groups[row.group] = row
            products.append(row)
        elif row.parent is row:
            frame.skip(row.index, "product", NO_PARENT)
        elif row.role == VARIANT:
            row.parent.variants.append(row)
        else:
            reading.tally[row.role] += 1
    for row in products:
        if not _code(row):
            frame.error(row.index, "product", "The product has no SKU, ID or name.")
    fill_catalog(frame, reading, [_group(row) for row in products if _code(row)], "product")


def _code(row: Listing) -> str:
    return (row.product or row.id or row.group or next(iter(row.skus), "") or row.name)[:MOST_IDENTIFIER_CHARACTERS]


def _group(row: Listing) -> VariantGroup:
    own = _offer(row)
    is_variant = row.is_variant_too or not row.variants
    parent = own._replace(product=_code(row), stock=None if is_variant else own.stock)
    group = VariantGroup(
        row.index, parent, withdrawn=row.is_withdrawn, is_gift_card=row.is_gift_card, listing_id=row.id or row.group
    )
    if is_variant:
        group.add(row.index, own)
    group.disabled += [own._replace(product=sku) for sku in row.skus]
    for variant in row.variants:
        group.add(variant.index, _offer(variant), is_disabled=variant.is_withdrawn)
    return group


def _offer(row: Listing) -> ProductRow:
    """What a variant leaves blank is its parent's."""
    parent, offer = row.parent, Record(**vars(row))
    if row.price is None and parent.price is not None:
        offer.price = max(round(parent.price + row.surcharge, 6), 0.0)
        if parent.sale_price and not row.sale_price:
            offer.sale_price = max(round(parent.sale_price + row.surcharge, 6), 0.0)
    if offer.price and (parent.discount or parent.discount_percent):
        offer.sale_price = max(round(offer.price * (1 - parent.discount_percent / 100) - parent.discount, 2), 0.0)
    offer.name = row.name or parent.name
    return offer.as_row(row.product)
