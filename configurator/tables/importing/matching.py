"""Order lines to a catalog's products: by SKU, then by name."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from configurator.tables.cells.text import tidy
from configurator.tables.importing.result import OrderItem, Reading
from configurator.tables.rows import HistoryRow, ProductRow
from configurator.tables.variants import Variant

VARIANT_SEPARATOR = " - "  # shops name a variant "Product - Option"


class Matched(NamedTuple):
    rows: list[HistoryRow]  # the lines that match, with the catalog's identifiers
    unmatched: Counter[OrderItem]  # how many lines there are of each item that does not


class Matcher:
    """A SKU or a name that two products share matches neither, unless the two together tell."""

    def __init__(self, products: Iterable[ProductRow], variants: Mapping[str, Iterable[Variant]]) -> None:
        names = {row.product: row.name for row in products}
        own = [(variant, code) for code in names for variant in variants.get(code, ())]
        skus = [(variant.sku, code) for variant, code in own]
        self._exact_skus = _unique(skus) | {code: code for code in names}
        self._skus = _unique((_plain(sku), code) for sku, code in [*skus, *((code, code) for code in names)])
        labels = [*((variant.name, code) for variant, code in own), *((name, code) for code, name in names.items())]
        self._names = _unique((_plain(name), code) for name, code in labels)
        shared = ((variant, code) for variant, code in own if variant.sku and not self._skus.get(_plain(variant.sku)))
        self._pairs = {(variant.sku, _plain(variant.name)): code for variant, code in shared}

    def match(self, item: OrderItem) -> str | None:
        if self._pairs and (code := self._pairs.get((item.sku, _plain(item.name)))):
            return code
        if code := self._exact_skus.get(item.sku) or self._skus.get(_plain(item.sku)):
            return code
        name = next((name for name in _shortenings(_plain(item.name or item.sku)) if name in self._names), "")
        return self._names.get(name)


def match_history(
    history: Reading, products: Iterable[ProductRow], variants: Mapping[str, Iterable[Variant]]
) -> Matched:
    matcher = Matcher(products, variants)
    codes = {item: matcher.match(item) for item in set(history.items)}
    matched = Matched([], Counter())
    for row, item in zip(history.rows, history.items, strict=True):
        if (code := codes[item]) is None:
            matched.unmatched[item] += 1
        else:
            matched.rows.append(row if code == row.product else HistoryRow(row.shopper, code, *row[2:]))
    return matched


def _unique(pairs: Iterable[tuple[str, str]]) -> dict[str, str | None]:
    found: dict[str, str | None] = {}
    for key, code in pairs:
        if key and found.setdefault(key, code) != code:
            found[key] = None
    return found


def _plain(text: str) -> str:
    return " ".join(tidy(text).casefold().replace("–", "-").replace("’", "'").split())


def _shortenings(name: str) -> Iterator[str]:
    """The name, then the same without its options, for a variant that the catalog no longer has."""
    while name:
        yield name
        name = name.rpartition(VARIANT_SEPARATOR)[0]
