"""Separated text."""

import csv
import html
import io
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import islice
from typing import IO, NamedTuple

from configurator.tables import limits
from configurator.tables.faults import Fault, Report, Unreadable
from configurator.tables.files.encodings import Encoding
from configurator.tables.files.grid import HEAD_ROWS, PROGRESS_ROWS, Chunks, Grid, OnProgress
from configurator.tables.files.packing import File
from configurator.tables.files.quoting import Splitter

_SEPARATORS = (",", ";", "\t", "|", "::", " ")
_ENTITY = re.compile(r"&(?:amp;)*(?:amp|apos|nbsp|[lg]t|#0?39|#8\d{3}|[A-Za-z](?:acute|grave|uml|circ));")
_MARKUP = re.compile(r'\s*(<(\?xml|!doctype|html|table|rss|feed)\b|(\[\s*)?\{\s*")', re.IGNORECASE)

csv.field_size_limit(limits.MOST_LINE_BYTES)


class Survey(NamedTuple):
    """What one quick pass over the bytes shows. It refuses an oversized file before any row is split."""

    size: int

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
        return cls(size)


@dataclass(frozen=True)
class Text:
    file: File
    encoding: Encoding
    survey: Survey
    report: Report

    def grids(self) -> list[Grid]:
        """One for each separator that the file may have."""
        seen = "".join(self._first_lines)
        if _MARKUP.match(seen):
            raise Unreadable(
                "This is XML, HTML or JSON, not a table or a product feed. Export it as CSV or a workbook."
            )
        return [self.grid(separator) for separator in _SEPARATORS if separator == "," or separator in seen]

    def grid(self, separator: str, *, trim: bool = True) -> Grid:
        """Without `trim` it is taken to the letter: spaces stay, and no quotation mark is mended."""
        lines = list(_with_one_separator(self._first_lines, separator))
        splitter = Splitter("\t" if separator == "::" else separator, trim)
        try:
            splitter = replace(splitter, width=splitter.usual_width(lines)) if trim else splitter
            head = splitter.head(lines)
        except csv.Error as error:
            raise Unreadable(f"This is not a table: {error}.") from error
        return Grid(partial(self._chunks, separator, splitter), head, separator)

    @cached_property
    def _first_lines(self) -> list[str]:
        with self.file.open() as stream:
            return list(islice(self._decoded(stream), HEAD_ROWS))

    def _chunks(self, separator: str, splitter: Splitter, on_progress: OnProgress | None) -> Chunks:
        mended: list[int] = []
        number = 0
        with self.file.open() as stream:
            lines = _with_one_separator(self._decoded(stream), separator)
            for chunk in replace(splitter, on_mended=mended.append).chunks(lines):
                yield chunk
                number += len(chunk)
                if on_progress and number % PROGRESS_ROWS == 0:
                    on_progress(stream.tell() / self.survey.size)
        if mended:
            message = f"Rows such as this have stray quotation marks, and are read by their columns: {len(mended):,}."
            self.report.warnings.add(Fault(message, self.file.name, mended[0]))

    def _decoded(self, stream: IO[bytes]) -> io.TextIOWrapper:
        return io.TextIOWrapper(stream, self.encoding.name, self.encoding.errors, newline="")


def _with_one_separator(lines: Iterable[str], separator: str) -> Iterator[str]:
    if separator == " ":
        return (line.strip().replace("\t", " ") + "\n" for line in lines)
    if separator == "::":  # as MovieLens has it; the csv module takes only one character
        return (line.replace("::", "\t") for line in lines)
    if separator == ";":  # which also ends an entity, in a value that may have no quotes around it
        return (_ENTITY.sub(lambda found: html.unescape(found[0]), line) if "&" in line else line for line in lines)
    return iter(lines)
