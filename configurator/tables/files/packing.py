"""Files inside folders, zips and gzips, as streams: a large export is never in memory whole."""

import gzip
import io
import lzma
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, Any

from configurator.tables import limits
from configurator.tables.faults import Unreadable

Source = Path | bytes

_BLOCK_BYTES = 1 << 20
_DAMAGE = (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, lzma.LZMAError, EOFError, NotImplementedError)


@dataclass(frozen=True)
class File:
    name: str
    opener: Callable[[], AbstractContextManager[Any]]

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        try:
            with self.opener() as stream:
                yield stream
        except _DAMAGE as error:
            raise Unreadable(f"The file is damaged or cut short ({error}). Export it again.") from error
        except OSError as error:
            raise Unreadable(f"The file cannot be read: {error.strerror or error}.") from error

    def start(self, size: int) -> bytes:
        with self.open() as stream:
            return stream.read(size)

    def blocks(self) -> Iterator[bytes]:
        size = 0
        with self.open() as stream:
            while block := stream.read(_BLOCK_BYTES):
                size += len(block)
                _check_unpacked(size)
                yield block

    @property
    def is_zip(self) -> bool:
        return self.start(4) in (b"PK\x03\x04", b"PK\x05\x06")

    @property
    def is_workbook(self) -> bool:
        return self.is_xlsx or self.is_other_workbook

    @property
    def is_xlsx(self) -> bool:
        return self.is_zip and any(member.name == "xl/workbook.xml" for member in self.members())

    @property
    def is_other_workbook(self) -> bool:
        """As xls, xlsb or ods."""
        if not self.is_zip:
            return self.start(4) == b"\xd0\xcf\x11\xe0"
        parts = {member.name: member for member in self.members()}
        return "xl/workbook.bin" in parts or ("mimetype" in parts and b"spreadsheet" in parts["mimetype"].start(100))

    def members(self) -> list["File"]:
        """The files in this zip, without the litter that archivers add."""
        with self.open() as stream, zipfile.ZipFile(stream) as archive:
            entries = archive.infolist()
        _check_unpacked(sum(entry.file_size for entry in entries))
        if any(entry.flag_bits & 1 for entry in entries):
            raise Unreadable("The zip is protected by a password. Zip the files again without one.")
        named = ((entry.filename.replace("\\", "/"), entry) for entry in entries)
        return [File(name, partial(self._member, entry)) for name, entry in named if not _is_litter(name)]

    def gunzipped(self) -> "File":
        return File(self.name, self._gunzip) if self.start(2) == b"\x1f\x8b" else self

    @contextmanager
    def _member(self, entry: zipfile.ZipInfo) -> Iterator[IO[bytes]]:
        with self.open() as stream, zipfile.ZipFile(stream) as archive, archive.open(entry) as member:
            yield member

    @contextmanager
    def _gunzip(self) -> Iterator[gzip.GzipFile]:
        with self.open() as stream, gzip.GzipFile(fileobj=stream) as unpacked:
            yield unpacked


def source_name(source: Source, name: str) -> str:
    return name or (source.name if isinstance(source, Path) else "")


def source_file(source: Source, name: str = "") -> File:
    if isinstance(source, bytes):
        size, file = len(source), File(name, partial(io.BytesIO, source))
    elif source.is_file():
        size, file = source.stat().st_size, File(source_name(source, name), partial(source.open, "rb"))
    else:
        raise Unreadable("This is a folder, not a file." if source.is_dir() else "There is no such file or folder.")
    if size > limits.MOST_UPLOAD_BYTES:
        raise Unreadable(f"The file is larger than {_megabytes(limits.MOST_UPLOAD_BYTES)}. Zip it or split it.")
    return file


def folder_files(source: Source) -> list[File]:
    """The files in a folder, or in a zip of one."""
    if isinstance(source, Path) and source.is_dir():
        try:
            paths = sorted(path for path in source.iterdir() if path.is_file() and not _is_litter(path.name))
        except OSError as error:
            raise Unreadable(f"The folder cannot be read: {error.strerror}.") from error
        return [File(path.name, partial(path.open, "rb")) for path in paths]
    file = source_file(source)
    if not file.is_zip:
        raise Unreadable("This is neither a folder nor a zip of one.")
    return file.members()


def table_file(file: File, table: str, choice: str) -> File:
    """The file itself, unpacked. Of a zip: the chosen file, the only one, or the one named after the table."""
    file = file.gunzipped()
    if not file.is_zip or file.is_workbook:
        return file
    members = file.members()
    if not members:
        raise Unreadable("The zip is empty.")
    if any(member.name in ("mimetype", "[Content_Types].xml", "Index/Document.iwa") for member in members):
        raise Unreadable("This kind of document is not read. Save it as CSV or as an Excel workbook (.xlsx).")
    for matches in (
        [member for member in members if choice in (member.name, PurePosixPath(member.name).name)],
        members,
        [member for member in members if PurePosixPath(member.name.lower()).name.split(".")[0] == table],
        [member for member in members if not PurePosixPath(member.name.lower()).name.startswith(("readme", "licen"))],
    ):
        if len(matches) == 1:
            return matches[0].gunzipped()
    names = ", ".join(member.name for member in members[:20])
    raise Unreadable(f"The zip holds several files. Choose one of: {names}.", option="sheet")


def _is_litter(name: str) -> bool:
    path = PurePosixPath(name)
    hidden = path.name.startswith((".", "~$")) or path.name.lower() in ("thumbs.db", "desktop.ini")
    return hidden or name.endswith("/") or "__MACOSX" in path.parts


def _check_unpacked(size: int) -> None:
    if size > limits.MOST_UNPACKED_BYTES:
        raise Unreadable(f"Unpacked, the file is larger than {_megabytes(limits.MOST_UNPACKED_BYTES)}. Split it.")


def _megabytes(size: int) -> str:
    return f"{size / limits.MEGABYTE:,g} MB"
