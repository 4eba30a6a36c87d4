"""Which encoding a text file is in. A guess is always told, and a weak one is asked instead."""

import codecs
import re
from collections.abc import Iterable
from typing import NamedTuple

from configurator.tables.faults import Unreadable
from configurator.tables.files.packing import File

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = [
    *("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp874", "mac_roman"),
    *("cp932", "gb18030", "cp949", "cp950"),
]
_SAMPLE_BYTES = 50_000
_ENOUGH_TO_GUESS = 20  # distinct bytes beyond ASCII
# What other alphabets look like when they are read as Windows-1252.
_NOT_WESTERN = re.compile(
    r"[^\x00-\x7f\xa0]{4}|[\ufffdƒ†‡ˆ‰‹›˜¤¦¨¬¯¸ÐÞðþ]|[^\W\d_][£¥³¹¼¾¿±ŸŽ‚„][^\W\d_]|(?<![^\s])[À-ÿ]{2,}(?![^\s])"
)
_STRAY_BYTES = "storeplanner.windows-1252"


class Encoding(NamedTuple):
    name: str
    errors: str = "strict"
    assumption: str = ""


def find_encoding(file: File, chosen: str) -> Encoding:
    start = file.start(1_000)
    if start.startswith(b"%PDF"):
        raise Unreadable("This is a PDF. Export the table as CSV or as an Excel workbook (.xlsx).")
    name = next((name for mark, name in _MARKS if start.startswith(mark)), "") or _named(chosen) or _wide(start)
    if _decodes(file, name or "utf-8-sig"):
        return Encoding(name or "utf-8-sig")
    if name:
        raise Unreadable(f"The file is not in the encoding {chosen or name}. Choose another.", option="encoding")
    if b"\0" in start:
        raise Unreadable("This is not a table. Save it as CSV or as an Excel workbook (.xlsx), without a password.")
    return _guess(file)


def _named(chosen: str) -> str:
    if not chosen:
        return ""
    try:
        "a".encode(chosen)
    except (LookupError, ValueError) as error:
        raise Unreadable(f"There is no encoding called {chosen!r}.", option="encoding") from error
    return "utf-8-sig" if codecs.lookup(chosen).name == "utf-8" else chosen


def _wide(start: bytes) -> str:
    """UTF-16 without a byte-order mark: every other byte of its header is zero."""
    for name, high, low in (("utf-16-le", start[1:20:2], start[:20:2]), ("utf-16-be", start[:20:2], start[1:20:2])):
        if high and not any(high) and all(low):
            return name
    return ""


def _decodes(file: File, name: str) -> bool:
    decoder = codecs.getincrementaldecoder(name)()
    try:
        for block in file.blocks():
            decoder.decode(block)
        decoder.decode(b"", final=True)
    except UnicodeError:
        return False
    return True


def _guess(file: File) -> Encoding:
    cells = _foreign_cells(file)
    legacy = [cell for cell in cells if cell.decode(errors="ignore").encode() != cell] or cells
    sample, example = b"\n".join(legacy), legacy[0][:60]
    looks_western = len(_NOT_WESTERN.findall(sample.decode("cp1252", "replace"))) <= len(legacy) // 20
    if _is_mostly_utf8(cells) or (looks_western and len(legacy) < len(cells)):
        text = example.decode("utf-8", _STRAY_BYTES)
        return Encoding(
            "utf-8-sig", _STRAY_BYTES, f"The file mixes UTF-8 with Windows-1252. Check that {text!r} is right."
        )
    candidates = ["cp1252"] if looks_western else _candidates(sample)
    if (
        candidates
        and (looks_western or _beyond_ascii(set(sample)) >= _ENOUGH_TO_GUESS)
        and _decodes(file, candidates[0])
    ):
        name = candidates[0]
        text = example.decode(name, "ignore")
        return Encoding(
            name,
            assumption=f"The file is not UTF-8, so it is read as {name}. If {text!r} is wrong, choose the encoding.",
        )
    readings = "".join(f" As {name} it says {example.decode(name, 'ignore')!r}." for name in candidates[:5])
    message = f"The file is not UTF-8, and its encoding cannot be told.{readings}"
    raise Unreadable(f"{message} Choose the encoding, or save the file as CSV UTF-8.", option="encoding")


def _foreign_cells(file: File) -> list[bytes]:
    """The distinct cells that go beyond ASCII, for only they tell encodings apart."""
    cells: dict[bytes, None] = {}
    for block in file.blocks():
        for line in (line for line in block.splitlines() if not line.isascii()):
            cells |= {cell[:500]: None for cell in re.split(rb'[\t,;"]', line) if not cell.isascii()}
        if sum(map(len, cells)) > _SAMPLE_BYTES:
            break
    return list(cells)


def _is_mostly_utf8(cells: list[bytes]) -> bool:
    sample = b"\n".join(cells)
    return _beyond_ascii(sample.decode(errors="ignore").encode()) > 0.8 * _beyond_ascii(sample)


def _beyond_ascii(sample: Iterable[int]) -> int:
    return sum(byte > 0x7F for byte in sample)


def _candidates(sample: bytes) -> list[str]:
    from charset_normalizer import from_bytes  # few files need it

    return [match.encoding for match in from_bytes(sample[:_SAMPLE_BYTES], cp_isolation=_CODE_PAGES)]


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(_STRAY_BYTES, _as_windows_1252)
