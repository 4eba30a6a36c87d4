"""Separated text."""

import csv
import io
import re
from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import islice
from typing import IO, Any, NamedTuple

from configurator.tables import limits
from configurator.tables.faults import Unreadable
from configurator.tables.files.encodings import Encoding
from configurator.tables.files.grid import CHUNK_ROWS, HEAD_ROWS, PROGRESS_ROWS, Chunks, Grid, OnProgress, Row
from configurator.tables.files.packing import File

_SEPARATORS = (",", ";", "\t", "|", "::", " ")
_MARKUP = re.compile(r'\s*(<(\?xml|!doctype|html|table|rss|feed)\b|(\[\s*)?\{\s*")', re.IGNORECASE)
_BAD_QUOTES = "A quotation mark is not closed, or stands inside a quoted value without being doubled"

csv.field_size_limit(limits.MOST_LINE_BYTES)


class Survey(NamedTuple):
    """What one quick pass over the bytes shows. It refuses an oversized file before any row is split."""

    size: int
    has_quotes: bool

    @classmethod
    def of(cls, file: File) -> "Survey":
        size = lines = unbroken = 0
        has_quotes = False
        for block in file.blocks():
            breaks = block.count(b"\n") or block.count(b"\r")
            size, lines, unbroken = size + len(block), lines + breaks, 0 if breaks else unbroken + len(block)
            has_quotes = has_quotes or b'"' in block
            if unbroken > limits.MOST_LINE_BYTES:
                raise Unreadable(f"This is not a table: a line is over {limits.MOST_LINE_BYTES:,} bytes long.")
            if lines > limits.MOST_ROWS + HEAD_ROWS and not has_quotes:  # a quoted value may hold line breaks
                raise Unreadable(limits.TOO_MANY_ROWS)
        return cls(size, has_quotes)


@dataclass(frozen=True)
class Text:
    file: File
    encoding: Encoding
    survey: Survey

    def grids(self) -> list[Grid]:
        """One for each separator that the file may have."""
        seen = "".join(self._first_lines)
        if _MARKUP.match(seen):
            raise Unreadable("This is XML, HTML or JSON, not a table. Export it as CSV, TSV or a workbook (.xlsx).")
        return [self.grid(separator) for separator in _SEPARATORS if separator == "," or separator in seen]

    def grid(self, separator: str, *, trim: bool = True) -> Grid:
        """Its head is split without complaint about quotation marks, since the separator may be the wrong one."""
        try:
            head = list(_reader(self._first_lines, separator, skipinitialspace=trim))
        except csv.Error as error:
            raise Unreadable(f"This is not a table: {error}.") from error
        return Grid(partial(self._chunks, separator, trim), head, separator)

    @cached_property
    def _first_lines(self) -> list[str]:
        with self.file.open() as stream:
            return list(islice(self._decoded(stream), HEAD_ROWS))

    def _chunks(self, separator: str, trim: bool, on_progress: OnProgress | None) -> Chunks:
        quoted = separator != "\t" or self._quotes_are_csv
        return self._split(separator, trim, quoted, on_progress)

    def _split(self, separator: str, trim: bool, quoted: bool, on_progress: OnProgress | None) -> Chunks:
        number = 0
        with self.file.open() as stream:
            reader = _reader(
                self._decoded(stream),
                separator,
                skipinitialspace=trim,
                quoting=csv.QUOTE_MINIMAL if quoted else csv.QUOTE_NONE,
                strict=True,
            )
            while True:
                chunk: list[Row] = []
                try:
                    chunk.extend(islice(reader, CHUNK_ROWS))
                except csv.Error as error:
                    raise Unreadable(f"{_BAD_QUOTES} ({error}).", row=number + len(chunk) + 1) from error
                if not chunk:
                    return
                yield chunk
                number += len(chunk)
                if on_progress and number % PROGRESS_ROWS == 0:
                    on_progress(stream.tell() / self.survey.size)

    @cached_property
    def _quotes_are_csv(self) -> bool:
        """Product feeds separate by tabs and leave quotation marks as they are."""
        if self.survey.has_quotes:
            try:
                deque(self._split("\t", True, True, None), maxlen=0)
            except Unreadable:
                return False
        return True

    def _decoded(self, stream: IO[bytes]) -> io.TextIOWrapper:
        return io.TextIOWrapper(stream, self.encoding.name, self.encoding.errors, newline="")


def _reader(lines: Iterable[str], separator: str, **dialect: Any) -> Iterator[Row]:
    if separator == " ":
        lines = (line.strip().replace("\t", " ") for line in lines)
    elif separator == "::":  # as MovieLens has it; the csv module takes only one character
        lines, separator = (line.replace("::", "\t") for line in lines), "\t"
    return csv.reader(lines, delimiter=separator, **dialect)
