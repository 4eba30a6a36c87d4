"""What every format of catalog shares."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import date
from types import SimpleNamespace

from configurator.tables.charges import is_charge
from configurator.tables.fields import Field
from configurator.tables.frames.frame import Frame, without_repeats
from configurator.tables.importing.result import Reading
from configurator.tables.limits import MOST_IDENTIFIER_CHARACTERS
from configurator.tables.rows import ProductRow
from configurator.tables.variants import Variant, VariantGroup

NO_PARENT = "This variant's parent is not in the file."
TO_ORDER = math.inf  # the stock of a variant that is sold on backorder, whatever its parent's count
_NEVER_SHOWN = "are kept with stock 0, so no plan shows them"


class Record(SimpleNamespace):
    """A row of a shop's export. What its format has no field for is blank."""

    index: int
    product = id = group = name = category = image = family = brand = url = status = ""
    price: float | None = None
    cost: float | None = None
    stock: float | None = None
    sale_price: float | None = None
    sale_from: date | None = None
    sale_to: date | None = None

    def as_row(self, code: str) -> ProductRow:
        said = {name: getattr(self, name) for name in ProductRow._fields[1:] if hasattr(self, name)}
        return with_sound_sale(ProductRow(code, **said))


def with_sound_sale(row: ProductRow) -> ProductRow:
    """Shops write "no sale" as 0 or as the regular price, and leave an old sale's days behind."""
    if row.sale_price is None and not (row.sale_from or row.sale_to):
        return row
    is_reversed = row.sale_from and row.sale_to and row.sale_to < row.sale_from
    if row.sale_price and row.sale_price < (math.inf if row.price is None else row.price) and not is_reversed:
        return row
    return row._replace(sale_price=None, sale_from=None, sale_to=None)


def sale_fields(price: str, first_day: str = "", last_day: str = "", *, date_order: str = "") -> list[Field]:
    days = {"sale_from": first_day, "sale_to": last_day} if first_day else {}
    return [
        Field("sale_price", "number", price, least=0, dispensable=True),
        *(Field(name, "day", columns, dispensable=True, date_order=date_order) for name, columns in days.items()),
    ]


def fill_catalog(frame: Frame, reading: Reading, groups: Sequence[VariantGroup], code_field: str) -> None:
    _part_shared_codes(frame, groups, code_field)
    folded = {group.index: group.folded() for group in groups}
    folded |= {index: row._replace(stock=None) for index, row in folded.items() if row.stock == TO_ORDER}
    rows = without_repeats(frame, folded, 1, code_field)
    groups = [group for group in groups if group.index in rows]
    fill_products(frame, reading, list(rows.values()), {group.parent.product for group in groups if group.is_gift_card})
    reading.row_numbers = [frame.row_numbers[index] for index in rows]
    reading.variants = {group.parent.product: group.variants for group in groups}
    reading.columns = tuple(name for name in ProductRow._fields if name == "product" or name in frame)
    if "sale_price" in reading.columns:  # a new sale does not keep an old one's days
        reading.columns += () if frame.is_ours else ("sale_from", "sale_to")
    if not frame.is_ours:
        reading.former = {group.parent.product: _former(frame, group) for group in groups}
    others = len(frame) - len(frame.dropped) - len(rows) - reading.tally.total()
    reading.tally = Counter({"product": len(rows), "variation": others}) + reading.tally
    if withdrawn := sum(group.withdrawn for group in groups):
        frame.warn(f"Draft, archived, hidden or disabled products {_NEVER_SHOWN}: {withdrawn:,}.")


def fill_products(frame: Frame, reading: Reading, rows: list[ProductRow], gift_cards: Iterable[str] = ()) -> None:
    """Among products with prices, one without would be planned at a value of 1, which means nothing."""
    unpriced = {row.product: row.stock for row in rows if row.price is None and row.value is None}
    if 0 < len(unpriced) < len(rows):
        frame.warn(f"Products with neither price nor value {_NEVER_SHOWN}: {len(unpriced):,}.")
        reading.stated_stock = unpriced
    rows = [row._replace(stock=0.0) if row.product in reading.stated_stock else row for row in rows]
    reading.rows = without_charges(frame, reading, rows, gift_cards)


def without_charges(
    frame: Frame, reading: Reading, rows: list[ProductRow], gift_cards: Iterable[str] = ()
) -> list[ProductRow]:
    """With stock 0 for each charge. Our own export means the stock that it has."""
    if frame.is_ours:
        return rows
    known = set(gift_cards)
    reading.charges = {
        row.product: row.stock for row in rows if row.product in known or is_charge(row.name or row.product)
    }
    return [row._replace(stock=0.0) if row.product in reading.charges else row for row in rows]


def _part_shared_codes(frame: Frame, groups: Sequence[VariantGroup], code_field: str) -> None:
    """Two products with one SKU stay two, if their IDs or their names tell them apart."""
    first: dict[str, VariantGroup] = {}
    taken = {group.parent.product for group in groups}
    for group in () if frame.is_ours else groups:
        code, name, own_id = group.parent.product, group.parent.name, group.listing_id
        earlier = first.setdefault(code, group)
        if own_id and own_id != earlier.listing_id:
            other = f"id:{own_id}" if own_id in taken else own_id
        elif name and earlier.parent.name and name.casefold() != earlier.parent.name.casefold():
            other = f"{code} ({name})"[:MOST_IDENTIFIER_CHARACTERS]
        else:
            continue
        message = f"Row {frame.row_numbers[earlier.index]} has this code too, so this product goes by {other!r}."
        frame.report.warnings.add(frame.fault(group.index, code_field, message))
        group.parent = group.parent._replace(product=other)


def _former(frame: Frame, group: VariantGroup) -> list[Variant]:
    names = frame.values.get("name")
    rows = [(index, names[index] if names else "") for index in dict.fromkeys((group.index, *group.indexes))]
    former = [Variant(frame.former_code(index) or name, name) for index, name in rows] if frame.has_former else []
    return [*former, Variant(group.listing_id, group.parent.name)] if group.listing_id else former


def deepest(paths: Iterable[Sequence[str]]) -> str:
    """A product has one category here: the first of its most specific ones."""
    return " > ".join(step.strip() for step in max(paths, key=len, default=()))
