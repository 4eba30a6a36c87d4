"""WooCommerce's columns in any language: their order and their values are the same in all."""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import NamedTuple

from configurator.tables.files.sheet import Sheet, column_key

TYPE = re.compile(r"(simple|variable|variation|grouped|external|subscription|bundle)([-_,] ?\w+)*", re.IGNORECASE)

_AMOUNT = r"[\d.,' ]+([eE][-+]?\d+)?"
_FLAG = r"[01](\.0)?"
_ANY = r"(?s).*"
_WORDS = r"(?s)(?!https?:|id:\d).*[^\W\d_].*"
_DAY = r"\d+[-/.]\d+[-/.]\d+.*"
_NAMED, _NEXT_IN_ORDER = 20.0, 0.6  # what a known name, and following its neighbour, add to a column's fit


class _Place(NamedTuple):
    field: str  # blank for a column that is not read
    pattern: str  # of all its values
    weight: float  # how much it says for the column that its values match
    is_optional: bool = False  # only some versions have it


_ORDER = (
    _Place("id", r"\d+(\.0)?", 3),
    _Place("type", _ANY, 0),
    _Place("sku", r".{1,80}", 1),
    _Place("", r"[\d.,E+-]+", 0.5, is_optional=True),  # GTIN
    _Place("name", _WORDS, 3),
    _Place("published", rf"'?-1(\.0)?|2|{_FLAG}", 2),
    _Place("", _FLAG, 1),  # featured
    _Place("visibility", "visible|catalog|search|hidden", 5),
    *[_Place("", _ANY, 0.3)] * 2,  # descriptions
    _Place("sale_from", _DAY, 2),
    _Place("sale_to", _DAY, 2),
    _Place("", "taxable|shipping|none", 5),
    _Place("", r"[\w%-]+", 0.2),  # tax class
    _Place("in_stock", f"{_FLAG}|backorder", 2),
    _Place("stock", r"'?-?\d+(\.0)?|parent", 1.5),
    _Place("", r"\d+(\.0)?", 0.3, is_optional=True),  # low stock
    _Place("backorders", f"{_FLAG}|notify", 1),
    _Place("", _FLAG, 1),  # sold individually
    *[_Place("", _AMOUNT, 0.3)] * 4,  # weight and size
    _Place("", _FLAG, 1),  # reviews
    _Place("", _ANY, 0.1),  # purchase note
    _Place("sale_price", _AMOUNT, 1),
    _Place("price", _AMOUNT, 4),
    _Place("category", _WORDS, 2),
    *[_Place("", _ANY, 0.2)] * 2,  # tags, shipping class
    _Place("image", r"(?s)(https?:|\S+\.(jpe?g|png|webp|gif)).*", 4),
    *[_Place("", r"'?-?\d+(\.0)?", 0.2)] * 2,  # downloads
    _Place("parent", r".{1,80}", 0.1),
    *[_Place("", _ANY, 0.1)] * 3,  # grouped products, upsells, cross-sells
    _Place("url", r"https?:.*", 2),
    _Place("", _ANY, 0.1),  # button text
    _Place("", r"'?-?\d+(\.0)?", 1),  # position
)


def type_column(sheet: Sheet) -> str:
    """That of simple, variable and variation, which is first or follows the ID."""
    for place, name in enumerate(sheet.header[:2]):
        cells = [row[place].strip() for row in sheet.sample]
        if sheet.width > 2 and 2 * sum(bool(TYPE.fullmatch(cell)) for cell in cells) > len(cells):
            return name
    return ""


def columns_in_order(sheet: Sheet, named: Mapping[str, str]) -> dict[str, str]:
    """The fields that are not `named`, from the best alignment of the file's columns with the usual order."""
    columns = [name for name in sheet.header if name in named.values() or not _is_added(name)][: 2 * len(_ORDER)]
    fits = [_fits(sheet, column, named) for column in columns]

    @cache
    def best(column: int, first: int) -> tuple[float, tuple[tuple[int, int], ...]]:
        if column == len(columns):
            return 0.0, ()
        options = [best(column + 1, first)]
        for place in range(first, len(_ORDER)):
            if (fit := fits[column][place]) is not None:
                score, rest = best(column + 1, place + 1)
                is_next = all(skipped.is_optional for skipped in _ORDER[first:place])
                options.append((score + fit + _NEXT_IN_ORDER * is_next, ((column, place), *rest)))
        return max(options, key=lambda option: option[0])

    found = {_ORDER[place].field: columns[column] for column, place in best(0, 0)[1]}
    return {field: column for field, column in found.items() if field and field not in named}


def _is_added(name: str) -> bool:
    """Attributes, downloads and plugins' columns come after the usual ones."""
    return bool(re.search(r"[:\d]", name)) and not column_key(name).startswith("column")


def _fits(sheet: Sheet, column: str, named: Mapping[str, str]) -> list[float | None]:
    """For each place in the order. None where the column cannot be there."""
    if column in named.values():
        return [_NAMED if named.get(place.field) == column else None for place in _ORDER]
    at, kind = sheet.header.index(column), sheet.header.index(named["type"])
    cells = [(row[kind].lower(), row[at].strip()) for row in sheet.sample]
    filled = {cell for _, cell in cells if cell}
    return [
        place.weight * _LIKELIHOODS.get(place.field, _is_filled)(cells)
        if place.field not in named and all(re.fullmatch(place.pattern, cell[:500]) for cell in filled)
        else None
        for place in _ORDER
    ]


_Cells = Sequence[tuple[str, str]]  # each row's type and cell


def _is_filled(cells: _Cells) -> float:
    return float(any(cell for _, cell in cells))


def _share_filled(cells: _Cells) -> float:
    return sum(bool(cell) for _, cell in cells) / max(len(cells), 1)


def _like_prices(cells: _Cells) -> float:
    """Whatever is sold has one, and a variable product has none of its own."""
    sold = [(kind, cell) for kind, cell in cells if kind.startswith(("simple", "variation", "external"))]
    is_flags = all(re.fullmatch(f"{_FLAG}|", cell) for _, cell in cells)
    return (
        0.0 if is_flags else _share_filled(sold) - _share_filled([each for each in cells if each[0] == "variable"]) / 2
    )


def _like_parents(cells: _Cells) -> float:
    """Variations have one, and nothing else does."""
    is_so = all(bool(cell) == ("variation" in kind) for kind, cell in cells)
    return 50.0 * (is_so and _is_filled(cells)) - 10.0 * (not is_so)


def _like_codes(cells: _Cells) -> float:
    filled = [cell for _, cell in cells if cell]
    return 0.5 if not filled else sum(" " not in cell for cell in filled) / len(filled)


_LIKELIHOODS: dict[str, Callable[[_Cells], float]] = {
    "id": _share_filled,
    "name": _share_filled,
    "sku": _like_codes,
    "price": _like_prices,
    "parent": _like_parents,
    "category": lambda cells: _share_filled([each for each in cells if "variation" not in each[0]]),
}
