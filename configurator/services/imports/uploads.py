"""An uploaded file, kept in the database in parts so that it is never in memory whole."""

import tempfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from django.db.models import QuerySet

from configurator.models import Store
from configurator.models.imports import Upload, UploadPart
from configurator.services import bulk
from configurator.services.errors import Refused
from configurator.tables import limits

SMALL_BYTES = 500_000
_PART_BYTES = 8 * limits.MEGABYTE
_PACKED = (b"PK", b"\x1f\x8b")  # however small, a zip or a gzip may hold any amount


def require_size(size: int) -> None:
    if size > limits.MOST_UPLOAD_BYTES:
        most = f"{limits.MOST_UPLOAD_BYTES / limits.MEGABYTE:,g} MB"
        raise Refused(f"The file is larger than {most}. Zip it or split it.", "file")


def keep(store: Store, chunks: Iterable[bytes]) -> Upload:
    """Each part is a transaction of its own, so that a large file holds nobody up."""
    upload, size, is_packed = Upload.objects.create(store=store), 0, False
    try:
        for part in _parts(chunks):
            is_packed = part.startswith(_PACKED) if size == 0 else is_packed
            require_size(size := size + len(part))
            UploadPart.objects.create(upload=upload, data=zlib.compress(part, 1))
        if size == 0:
            raise Refused("The file is empty.", "file")
    except Exception:
        upload.delete()
        raise
    upload.is_small = size <= SMALL_BYTES and not is_packed
    Upload.objects.filter(pk=upload.pk).update(is_small=upload.is_small)
    return upload


@contextmanager
def on_disk(upload_id: int) -> Iterator[Path]:
    """A private copy, for as long as the block lasts."""
    parts = UploadPart.objects.filter(upload=upload_id)
    with tempfile.TemporaryDirectory(prefix="storeplanner-import-") as folder:
        path = Path(folder, "upload")
        with path.open("wb") as file:
            for key in list(parts.values_list("pk", flat=True)):
                file.writelines(map(zlib.decompress, parts.filter(pk=key).values_list("data", flat=True)))
        yield path


def drop(uploads: QuerySet[Upload]) -> None:
    """A few parts at a time, since SQLite overwrites all that it deletes."""
    for parts in bulk.in_turns(list(UploadPart.objects.filter(upload__in=uploads).values_list("pk", flat=True)), 4):
        UploadPart.objects.filter(pk__in=parts).delete()
    uploads.delete()


def _parts(chunks: Iterable[bytes]) -> Iterator[bytes]:
    waiting = bytearray()
    for chunk in chunks:
        waiting += chunk
        while len(waiting) >= _PART_BYTES:
            yield bytes(waiting[:_PART_BYTES])
            del waiting[:_PART_BYTES]
    if waiting:
        yield bytes(waiting)
