"""Care of SQLite's files, in which deleted data would stay readable. On PostgreSQL these do nothing."""

from django.db import connection, transaction

_PATIENCE_MILLISECONDS = 200  # for readers to finish; writers wait meanwhile
_BYTES_REWRITTEN_IN_A_SECOND = 100_000_000


def note_erasure() -> None:
    """Call it in the transaction that erases. SQLite zeroes the rows, but may hold copies from when it moved them."""
    if connection.vendor == "sqlite":
        _pragma(f"user_version = {_erasures() + 1}")
        transaction.on_commit(empty_log)


def scrub(*, however_long: bool = False) -> None:
    """After an erasure, writes the database afresh. That holds up every writer, so a large one waits for a stop."""
    if connection.vendor != "sqlite" or connection.in_atomic_block:
        return
    size = (_pragma("page_count") - _pragma("freelist_count")) * _pragma("page_size")
    if (erasures := _erasures()) and (however_long or size <= _BYTES_REWRITTEN_IN_A_SECOND):
        with connection.cursor() as cursor:
            cursor.execute("VACUUM")
        with transaction.atomic():
            if _erasures() == erasures:
                _pragma("user_version = 0")
    empty_log()


def empty_log() -> None:
    """Moves the write-ahead log, which holds earlier versions of rows, into the database.

    A long read can prevent that, and the next sweep then tries again.
    """
    if connection.vendor != "sqlite" or connection.in_atomic_block:
        return
    usual = _pragma("busy_timeout")
    _pragma("wal_checkpoint(PASSIVE)")  # most of the work, holding nobody up
    _pragma(f"busy_timeout = {_PATIENCE_MILLISECONDS}")
    try:
        _pragma("wal_checkpoint(TRUNCATE)")
    finally:
        _pragma(f"busy_timeout = {usual}")


def _erasures() -> int:
    """Since the last rewrite. They are counted in the field of the file's header that is left to applications."""
    return _pragma("user_version")


def _pragma(text: str) -> int:
    with connection.cursor() as cursor:
        return (cursor.execute(f"PRAGMA {text}").fetchone() or [0])[0]
