"""Order lines and ratings, by shopper, product and order (or, with no order, date). A return is a line of its own."""

import io
from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import partial
from typing import NamedTuple

import numpy as np

from configurator.chunking import chunks
from configurator.models.imports import History
from configurator.services import bulk
from configurator.services.imports import products
from configurator.services.imports.draft import Draft
from configurator.services.imports.former_codes import GUESTS, EarlierLines
from configurator.services.imports.incoming import MOST_EXAMPLES, Change, Incoming, Keys
from configurator.services.imports.products import Listing
from configurator.services.records import purchases
from configurator.services.setup import history
from configurator.services.setup.history import Line
from configurator.tables.catalog import out_of_stock_where_unpriced
from configurator.tables.importing.matching import Matched, Matcher, match_history
from configurator.tables.rows import HistoryRow

STORED_FIELDS = ("lines", "amounts", "orders")

_LineKey = tuple[int, str, str, bool]


class _Packed(NamedTuple):
    shopper: str
    key: int | None  # of the stored history that it replaces
    amounts: bytes
    orders: str
    before: tuple[bytes, str]  # the same two, as they are stored


def compare(incoming: Incoming) -> Change:
    """Shoppers whom the store does not know yet are added, and so are products if the user chose that."""
    stored = products.listings(incoming.catalog)
    adds_products = not stored if incoming.choices.add_products is None else incoming.choices.add_products
    change = Change()
    new_products = products.with_defaults(
        incoming, stored, _new_products(incoming, stored) if adds_products else {}, change
    )
    products.require_room(len(stored) + len(new_products))
    matched = _matched(incoming, {**stored, **new_products})
    # A product that is yet to be stored goes by a negative number until it has a key.
    keys = incoming.product_keys() | {code: -place for place, code in enumerate(new_products, 1)}
    change.unmatched, change.new_products = matched.unmatched.most_common(), len(new_products)
    packed = list(_merged(incoming, matched.rows, keys, change))
    unknown = incoming.unknown_shoppers(entry.shopper for entry in packed)
    change.new_shoppers = len(unknown)
    change.prepare = partial(_prepare, incoming, new_products, unknown, packed)
    return change


def lines_by_key(amounts: bytes, orders: str) -> dict[_LineKey, Line]:
    return {_key(line): line for line in history.unpack(amounts, orders)} if amounts else {}


def _matched(incoming: Incoming, listings: Mapping[str, Listing]) -> Matched:
    variants = {code: listing.variants for code, listing in listings.items()}
    return match_history(incoming.reading, (listing.row for listing in listings.values()), variants)


def _new_products(incoming: Incoming, stored: Mapping[str, Listing]) -> dict[str, Listing]:
    """The products that the lines imply and the catalog lacks."""
    reading = incoming.reading
    matcher = Matcher((each.row for each in stored.values()), {code: each.variants for code, each in stored.items()})
    lacking = [
        row
        for row in reading.products
        if row.product not in stored and not all(map(matcher.match, reading.variants[row.product]))  # type: ignore[arg-type]
    ]
    rows = out_of_stock_where_unpriced(lacking, beside=(each.row for each in stored.values()))
    return {row.product: Listing(row, reading.variants[row.product]) for row in rows}


def _merged(incoming: Incoming, rows: list[HistoryRow], keys: Keys, change: Change) -> Iterator[_Packed]:
    """The history of each shopper that the file changes."""
    by_shopper: dict[str, list[HistoryRow]] = defaultdict(list)
    for row in rows:
        by_shopper[row.shopper].append(row)
    change.guest_lines = len(by_shopper.get("", ()))
    histories = dict(incoming.catalog.histories.values_list("shopper__code", "pk")) if incoming.catalog else {}
    histories = {shopper or "": key for shopper, key in histories.items()}
    codes, undone = {key: code for code, key in keys.items()}, incoming.reading.undone_orders
    earlier = EarlierLines(incoming.reading, rows, keys)
    others = histories.keys() if undone else histories.keys() & GUESTS
    for shoppers in chunks([*by_shopper, *(others - by_shopper.keys())], 500):
        found = History.objects.filter(pk__in=[histories[shopper] for shopper in shoppers if shopper in histories])
        stored = {
            key: (bytes(amounts), orders) for key, amounts, orders in found.values_list("pk", "amounts", "orders")
        }
        for shopper in shoppers:
            key = histories.get(shopper)
            lines = lines_by_key(*(before := stored.get(key or 0, (b"", ""))))
            fresh = _summed(by_shopper.get(shopper, []), keys, change)
            lacking = {at: lines[at] for at in lines.keys() - fresh.keys()}
            taken_back = [at for at, line in lacking.items() if line.order in undone]
            replaced = [
                at for at, line in lacking.items() if line.order not in undone and earlier.is_read_again(shopper, line)
            ]
            for at in (*taken_back, *replaced):
                del lines[at]
            change.removed += len(taken_back)
            change.replaced += len(replaced)
            if _merge_lines(lines, fresh, incoming, change, shopper, codes) or taken_back or replaced:
                yield _Packed(shopper, key, *history.pack(lines.values()), before)


def _key(line: Line) -> _LineKey:
    product, quantity, _, date, order = line
    return product, order, "" if order else date, (quantity or 0) < 0


def _summed(rows: list[HistoryRow], keys: Keys, change: Change) -> dict[_LineKey, Line]:
    """One order may list a product several times, as when it holds two of its variants."""
    lines: dict[_LineKey, Line] = {}
    for _, product, quantity, rating, date, order in rows:
        line = tuple.__new__(Line, (keys[product], quantity, rating, date, order))  # twice as quick as calling its type
        if earlier := lines.get(at := _key(line)):
            change.merged += 1
            line = _joined(earlier, line)
        lines[at] = line
    return lines


def _joined(earlier: Line, later: Line) -> Line:
    quantities = [earlier.quantity, later.quantity]
    rating = earlier.rating if later.rating is None else later.rating
    if quantities == [None, None] and rating is not None:
        return later._replace(rating=rating)
    return later._replace(rating=rating, quantity=sum(1.0 if part is None else part for part in quantities))


def _merge_lines(
    lines: dict[_LineKey, Line],
    fresh: dict[_LineKey, Line],
    incoming: Incoming,
    change: Change,
    shopper: str,
    codes: Mapping[int, str],
) -> bool:
    """Returns whether any line changed."""

    def shown(line: Line) -> HistoryRow:
        return HistoryRow(shopper, codes[line.product], *line[1:])

    if not lines and change.added > MOST_EXAMPLES:  # a first import, many times quicker
        lines |= fresh
        change.added += len(fresh)
        return bool(fresh)
    lacking = [name for name in ("quantity", "rating", "date") if name not in incoming.reading.columns]
    differs = False
    for at, line in fresh.items():
        old = lines.get(at)
        if old and old != line:
            line = line._replace(**{name: getattr(old, name) for name in lacking if getattr(line, name) in (None, "")})
        differs |= change.count(old, line, shown)
        lines[at] = line
    return differs


def _prepare(
    incoming: Incoming, new_products: Mapping[str, Listing], unknown: list[str], packed: list[_Packed], draft: Draft
) -> None:
    catalog = incoming.catalog_in(draft)
    new_keys = np.array([0, *(products.add(catalog, new_products.values(), draft) if new_products else ())])
    shoppers = incoming.add_shoppers(unknown, draft)
    amounts = io.BytesIO(with_keys(b"".join([entry.amounts for entry in packed]), new_keys))  # quicker all at once
    contents = {entry.shopper: (amounts.read(len(entry.amounts)), entry.orders) for entry in packed}
    changed = ((*stored_row(*contents[entry.shopper]), entry.key) for entry in packed if entry.key)
    added = (
        (catalog.pk, shoppers.get(entry.shopper), *stored_row(*contents[entry.shopper]))
        for entry in packed
        if not entry.key
    )
    draft.then(bulk.prepared_update(History, STORED_FIELDS, changed))
    draft.then(bulk.prepared_insert(History, ("catalog", "shopper", *STORED_FIELDS), added))
    draft.then(purchases.prepared_match(catalog, contents))
    draft.then(partial(purchases.orders_imported, catalog))
    draft.by_shopper = [
        (entry.shopper, (entry.before[0], entry.before[1].encode(), entry.amounts, entry.orders.encode()))
        for entry in packed
    ]


def stored_row(amounts: bytes, orders: str) -> tuple[int, bytes, str]:
    return len(amounts) // history.AMOUNTS.itemsize, amounts, orders


def with_keys(packed: bytes, new_keys: np.ndarray) -> bytes:
    """A product that was yet to be stored went by minus its place in `new_keys`."""
    amounts = history.amounts_in(packed).copy()
    keys = amounts["product"]
    keys[keys < 0] = new_keys[-keys[keys < 0]]
    return amounts.tobytes()
