"""Cells that list several friends or products. Each becomes a row of its own, before anything is parsed."""

import html
import re
from collections.abc import Collection

from configurator.tables.files.sheet import column_key
from configurator.tables.frames.frame import FORMER_CODE, Frame
from configurator.tables.schema import BASKET, BASKET_OF_CODES

_SEPARATORS = ("\n", "|", ";", ",")
_PLURALS = {column_key(name) for name in f"{BASKET}, {BASKET_OF_CODES}".split(",")}
_SPACED_CODES = re.compile(r"(?:\d+|\S+@\S+)(?: (?:\d+|\S+@\S+))+")
_GROUPED_NUMBER = re.compile(r"[1-9]\d{0,2}(?:[, ]\d{3})+")
_ENCLOSED = re.compile(r" \(\d{1,2}\)$")  # a quantity if every product has one, and else a part of its name
_WITH_QUANTITY = re.compile(
    r"(?P<before>\d{1,4}) ?[x×] (?P<item>.+)|(?P<named>.*\D)(?: [x×] ?(?P<after>\d{1,4})|"
    r" \((?:[x×] ?|qty:? ?)(?P<enclosed>\d{1,4})\))",
    re.IGNORECASE,
)


def split_friends(frame: Frame) -> None:
    """A comma or a space parts friends only where no shopper's own name has one."""
    shoppers, cells = "".join(map(str.strip, frame.distinct["shopper"])), frame.distinct["friend"]
    separators = [each for each in _SEPARATORS if each not in shoppers]
    is_plural = column_key(frame.mapping["friend"]).endswith("s")
    lists = {}
    for cell in cells:
        separator = next((each for each in separators if each in html.unescape(cell)), "")
        if is_plural and not separator and _SPACED_CODES.fullmatch(cell.strip(" []")):
            separator = " "
        if separator or cell.startswith("["):
            lists[cell] = [{"friend": friend} for friend in _pieces(cell, separator or ",") or [""]]
    if lists:
        frame.expand({index: lists[cell] for index, cell in enumerate(frame.cells["friend"]) if cell in lists})


def split_baskets(frame: Frame) -> None:
    key = next((name for name in ("product", "name") if any(frame.distinct.get(name, ()))), "")
    if not key or not (separator := _basket_separator(frame, key)):
        return
    if all(_ENCLOSED.search(piece) for cell in frame.distinct[key] for piece in _pieces(cell, separator)):
        frame.cells[key] = [re.sub(r"\((\d+)\)", r"(x\1)", cell) for cell in frame.cells[key]]
    is_listed = column_key(frame.mapping[key]) in _PLURALS
    lines = {
        index: _basket(frame, index, key, separator)
        for index, cell in enumerate(frame.cells[key])
        if is_listed or separator in cell
    }
    if several := [index for index, basket in lines.items() if len(basket) > 1]:
        message = f"Cells such as this are read as several products: {len(several):,}."
        frame.report.warnings.add(frame.fault(several[0], key, message))
    if "quantity" not in frame and any("quantity" in line for basket in lines.values() for line in basket):
        frame.add_blank("quantity", key)
    frame.expand(lines)


def _basket_separator(frame: Frame, key: str) -> str:
    """Names hold commas too, so it takes a column's name in the plural, or pieces that are also sold alone."""
    cells = frame.distinct[key]
    text = html.unescape("\0".join(cells))
    present = [each for each in _SEPARATORS if each in text]
    if column_key(frame.mapping[key]) in _PLURALS:
        return next(iter(present), ",")
    for separator in present:
        lists = [cell for cell in cells if separator in html.unescape(cell) and not _GROUPED_NUMBER.fullmatch(cell)]
        pieces = {_counted(piece)[0] for cell in lists for piece in _pieces(cell, separator)}
        are_codes = "sku" in column_key(frame.mapping[key]) and not any(" " in piece for piece in pieces)
        is_likely = are_codes or (separator == ";" and len(pieces) < sum(cell.count(";") + 1 for cell in lists))
        if lists and ((is_likely and "quantity" not in frame) or _are_mostly_in(pieces, cells)):
            return separator
        if lists and any(
            re.fullmatch(rf"\d+(?:{re.escape(separator)} ?\d+)+", cell) for cell in _counts(frame, separator)
        ):
            return separator
    return ""


def _counts(frame: Frame, separator: str) -> Collection[str]:
    """The quantities, unless the separator could be their decimal mark."""
    return frame.distinct.get("quantity", ()) if separator != "," else ()


def _are_mostly_in(pieces: set[str], cells: Collection[str]) -> bool:
    alone = pieces.intersection(_counted(cell.strip())[0] for cell in cells)
    return 2 * len(alone) > len(pieces)


def _basket(frame: Frame, index: int, key: str, separator: str) -> list[dict[str, str]]:
    """Another column's list runs beside the products'. A single amount is the whole basket's, and no product's."""
    whole = frame.cells[key][index]
    pieces = _pieces(whole, separator) or [""]
    lines = [{FORMER_CODE: whole} for _ in pieces]
    for name in ("product", "name", "quantity", "price", "total", "category"):
        if name in frame and len(pieces) > 1:
            own = _pieces(frame.cells[name][index], separator)
            for line, cell in zip(lines, own if len(own) == len(pieces) else [""] * len(pieces), strict=True):
                line[name] = cell
    for line, piece in zip(lines, pieces, strict=True):
        line[key], quantity = _counted(piece)
        line |= {"quantity": quantity} if quantity else {}
    return lines


def _counted(piece: str) -> tuple[str, str]:
    """“2 x Jug” is Jug and 2, but “8 x 10 print” is a size."""
    found = _WITH_QUANTITY.fullmatch(piece)
    if not found or (found["item"] or "").partition(" ")[0].rstrip('cmin"').isdigit():
        return piece, ""
    return (found["item"] or found["named"]).strip(), found["before"] or found["after"] or found["enclosed"]


def _pieces(cell: str, separator: str) -> list[str]:
    """Also of a list as a program prints it: ['Jug', 'Mug, large']."""
    text = html.unescape(cell).strip() if ";" in cell else cell.strip()
    if text.startswith("[") and text.endswith("]"):
        if quoted := re.findall(r"""'([^']*)'|"([^"]*)\"""", text):
            return [single or double for single, double in quoted]
        text = text[1:-1]
    outside_brackets = rf"{re.escape(separator)}(?![^()]{{0,200}}\))"
    return [piece.strip() for piece in re.split(outside_brackets, text) if piece.strip()]
