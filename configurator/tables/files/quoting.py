"""Lines to rows. A row whose quotation marks break the rules is read in the way that gives it all its columns."""

import csv
import re
from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import islice

from configurator.tables.faults import Unreadable
from configurator.tables.files.grid import CHUNK_ROWS, Chunks, Row

_BAD_QUOTES = "A quotation mark is not closed, or stands inside a quoted value without being doubled"
_ESCAPED = '\\"'  # as PHP and MySQL write a quotation mark
_ESCAPES = re.compile(r'\\\\|\\"')
_DOUBLED, _BARE = r'(?:[^"]|"")*+', r".*?"  # what may stand between the marks around a value


class _Lines:
    """Lines that can be put back."""

    def __init__(self, source: Iterable[str]) -> None:
        self._source = iter(source)
        self._waiting: deque[str] = deque()

    def take(self, count: int) -> list[str]:
        waiting = [self._waiting.popleft() for _ in range(min(count, len(self._waiting)))]
        return [*waiting, *islice(self._source, count - len(waiting))]

    def put_back(self, lines: list[str]) -> None:
        self._waiting.extendleft(reversed(lines))

    def noted_in(self, taken: list[str]) -> Iterator[str]:
        while line := self._waiting.popleft() if self._waiting else next(self._source, ""):
            taken.append(line)
            yield line


@dataclass(frozen=True)
class Splitter:
    separator: str
    trim: bool
    width: int = 0  # of a sound row; with 0, nothing is mended
    on_mended: Callable[[int], None] = lambda row_number: None

    def chunks(self, source: Iterable[str]) -> Chunks:
        lines, done = _Lines(source), 0
        while taken := lines.take(CHUNK_ROWS):
            if (chunk := self._plain(taken)) is None:
                lines.put_back(taken)
                chunk = list(islice(self._rows(lines, done + 1), CHUNK_ROWS))
            yield chunk
            done += len(chunk)

    def head(self, lines: list[str]) -> list[Row]:
        """Without complaint, since the separator may be the wrong one and the last row cut off."""
        rest, rows = _Lines(lines), []
        try:
            for row in self._rows(rest, 1):
                rows.append(row)
        except Unreadable:
            rows += self._reader(rest.take(len(lines)), strict=False)
        return rows

    def usual_width(self, lines: list[str]) -> int:
        widths = Counter(len(row) for row in self._reader(lines, strict=False) if '"' not in "".join(row))
        return max(widths, key=lambda width: (width > 1, width * widths[width]), default=1) or 1

    def _plain(self, lines: list[str]) -> list[Row] | None:
        """The usual case, at the speed of the csv module: a row to a line, and nothing to mend."""
        try:
            rows = list(self._reader(lines))
        except csv.Error:
            return None
        is_sound = not self.width or set(map(len, rows)) == {self.width} or '"' not in "".join(lines)
        return rows if is_sound and len(rows) == len(lines) else None

    def _rows(self, lines: _Lines, number: int) -> Iterator[Row]:
        while True:
            taken: list[str] = []
            try:
                for row in self._reader(lines.noted_in(taken)):
                    if self.width and self._is_doubtful(row, taken):
                        break
                    taken.clear()
                    yield row
                    number += 1
                else:
                    return
                sound, cause = row, ""
            except csv.Error as error:
                sound, cause = None, str(error)
            lines.put_back(taken)
            if self.width and (mended := self._mended(lines, sound)):
                self.on_mended(number)
                yield mended
            elif sound is not None:
                lines.take(len(taken))
                yield sound
            else:
                raise Unreadable(f"{_BAD_QUOTES} ({cause}).", row=number)
            number += 1

    def _is_doubtful(self, row: Row, lines: list[str]) -> bool:
        if len(row) != self.width and (_ESCAPED in "".join(lines) or (len(row) == 1 and self._unwrapped(row))):
            return True
        return len(lines) > 1 and self._are_rows(lines)

    def _are_rows(self, lines: list[str]) -> bool:
        """Whether what passes for one value of many lines is rows that an opening mark has swallowed."""
        if self.width < 2 or len(self._loosely(lines[0], _DOUBLED)) != self.width:
            return False
        widths = [len(self._loosely(line, _DOUBLED)) for line in lines[1:] if line.strip()]
        if self.separator == "\t":  # whose writers may leave out a row's last blanks
            return all(self.width / 2 < width <= self.width for width in widths)
        is_prose = any(f"{self.separator} " in line for line in (lines[0], lines[-1]))
        return not is_prose and set(widths) == {self.width}

    def _mended(self, lines: _Lines, sound: Row | None) -> Row | None:
        """The next row, if some reading gives it the usual width. Otherwise no line is used up."""
        taken: list[str] = []
        escaped = (_ESCAPES.sub(lambda found: found[0].replace(_ESCAPED, '""'), line) for line in lines.noted_in(taken))
        try:
            row = next(self._reader(escaped))
            if len(row) == self.width and _ESCAPED in "".join(taken) and not (taken[1:] and self._are_rows(taken)):
                return row
        except csv.Error:
            pass
        first = taken[0]
        lines.put_back(taken[1:])
        if sound and len(sound) == 1 and (row := self._unwrapped(sound)):
            return row
        is_cut_short = not first.endswith(("\n", "\r")) and first.count('"') % 2 and self.separator != "\t"
        if self.separator == "\t":  # product feeds leave quotation marks as they are
            if len(row := self._loosely(first, _DOUBLED)) == self.width or sound is None:
                return row
        elif not is_cut_short or not self._loosely(first, _BARE)[-1].startswith('"'):
            for inside in (_BARE, _DOUBLED):
                if len(row := self._loosely(first, inside)) == self.width:
                    return row
        lines.put_back([first])
        return None

    def _unwrapped(self, row: Row) -> Row:
        """A spreadsheet that expects another separator saves a whole row as one value."""
        inner = self._loosely(row[0], _DOUBLED) if '"' in row[0] else []
        return inner if len(inner) == self.width > 1 else []

    def _loosely(self, line: str, inside: str) -> Row:
        """One line, in which a mark that is not closed at the end of a value is just a character."""
        separator = re.escape(self.separator)
        value = re.compile(rf'(?:^|{separator})(?: ?"({inside})"(?={separator}|$)|([^{separator}]*))', re.DOTALL)
        line = line.rstrip("\r\n")
        found = value.findall(f" {line}" if line.startswith(self.separator) else line)
        return [quoted.replace('""', '"') or bare.lstrip(" ") for quoted, bare in found]

    def _reader(self, lines: Iterable[str], *, strict: bool = True) -> Iterator[Row]:
        return csv.reader(lines, delimiter=self.separator, skipinitialspace=self.trim, strict=strict)
