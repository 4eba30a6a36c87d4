"""A product feed in XML (RSS or Atom), as a row for each item and a column for each of its elements."""

import codecs
import re
from collections.abc import Iterator
from functools import partial
from itertools import chain
from xml.etree.ElementTree import ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser

from configurator.chunking import chunks
from configurator.tables.faults import Unreadable
from configurator.tables.files.grid import CHUNK_ROWS, HEAD_ROWS, Chunks, Grid, OnProgress, Row
from configurator.tables.files.packing import File

_FEED = re.compile(r"\s*(?:<[?!][^<]*>\s*)*<(?:rss|feed|rdf:RDF|!DOCTYPE (?:rss|feed))\b")
_GOOGLE = re.compile(r"\{https?://base\.google\.com/")
_ITEMS = ("item", "entry")
_MOST_COLUMNS = 500


def is_feed(file: File) -> bool:
    start = file.start(4_000)
    is_wide = start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return bool(_FEED.match(start.decode("utf-16" if is_wide else "utf-8-sig", "ignore")))


def feed_grid(file: File) -> Grid:
    """It is read twice, since any item may bring a column of its own."""
    names: dict[str, None] = {}
    first: list[dict[str, str]] = []
    for item in _items(file):
        names |= dict.fromkeys(item)
        if len(names) > _MOST_COLUMNS:
            raise Unreadable(f"The feed's items have more than {_MOST_COLUMNS} kinds of element.")
        if len(first) < HEAD_ROWS:
            first.append(item)
    if not names:
        raise Unreadable("This XML feed has no items.")
    columns = list(names)
    return Grid(partial(_chunks, file, columns), [_header(columns), *(_row(item, columns) for item in first)])


def _header(columns: list[str]) -> Row:
    return ["g:id" if name == "id" else name for name in columns]


def _row(item: dict[str, str], columns: list[str]) -> Row:
    return [item.get(name, "") for name in columns]


def _chunks(file: File, columns: list[str], on_progress: OnProgress | None) -> Chunks:
    yield from chunks(chain([_header(columns)], (_row(item, columns) for item in _items(file))), CHUNK_ROWS)


def _items(file: File) -> Iterator[dict[str, str]]:
    target = _Items()
    parser = DefusedXMLParser(target=target, forbid_entities=True, forbid_external=True)
    try:
        for number, block in enumerate(file.blocks()):
            parser.feed(block if number else block.removeprefix(codecs.BOM_UTF8).lstrip())
            yield from target.finished
            target.finished.clear()
        parser.close()
    except DefusedXmlException as error:
        raise Unreadable("This XML declares entities, which are not read. Export it without its DOCTYPE.") from error
    except (ParseError, ValueError, LookupError) as error:
        raise Unreadable(f"The XML cannot be read ({error}). Export it again, as UTF-8.") from error
    yield from target.finished


class _Items:
    """The parser's target. It keeps only an item's own elements: a shipping price is not its price."""

    def __init__(self) -> None:
        self.finished: list[dict[str, str]] = []
        self._depth = 0  # below the item's parent
        self._google: dict[str, str] = {}
        self._others: dict[str, str] = {}
        self._text: list[str] = []

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if self._depth or _local(tag) in _ITEMS:
            self._depth += 1
        if self._depth == 2:
            self._text = [attributes.get("href", "")]

    def data(self, text: str) -> None:
        if self._depth == 2:
            self._text.append(text)

    def end(self, tag: str) -> None:
        if self._depth == 2 and (text := "".join(self._text).strip()):
            (self._google if _GOOGLE.match(tag) else self._others).setdefault(_local(tag), text)
        elif self._depth == 1:
            self.finished.append(self._others | self._google)
            self._google, self._others = {}, {}
        self._depth = max(self._depth - 1, 0)


def _local(tag: str) -> str:
    return tag.rpartition("}")[2]
