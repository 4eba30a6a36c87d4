"""Writing many rows in a short transaction: on SQLite every other writer waits for it.

The ORM spends several times as long building model instances and SQL as the database spends storing them.
"""

import json
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any
from uuid import uuid4

from django.db import connection, models, transaction

from configurator.chunking import Item, chunks

Write = Callable[[], object]

_COMPACT = json.JSONEncoder(separators=(",", ":"), check_circular=False)
_FEWEST_STAGED = 10_000
_CACHE_KILOBYTES = 64_000  # with the usual 2,000, a large write reads and writes its indexes many times over
_PAUSE_SECONDS = 0.12  # a writer that waits for SQLite asks again every 0.1 s


def in_turns(items: Iterable[Item], size: int) -> Iterator[list[Item]]:
    """Chunks for a long job to write in a transaction each. Between two of them, whoever waits gets a turn."""
    for number, chunk in enumerate(chunks(items, size)):
        if number:
            _let_others_write()
        yield chunk


def insert(model: type[models.Model], names: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Fields that are not named are NULL, whatever their default."""
    _execute(_insertion(model, names), rows)


def update(model: type[models.Model], names: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Each row ends with its primary key."""
    settings = ", ".join(f"{column} = %s" for column in _columns(model, names))
    _execute(f"UPDATE {_table(model)} SET {settings} WHERE id = %s", rows)


def delete(model: type[models.Model], keys: Iterable[int], by: str = "id") -> None:
    """Nothing cascades: what refers to the rows must go in the same transaction."""
    (column,) = _columns(model, [by])
    with connection.cursor() as cursor:
        for chunk in chunks(keys):
            cursor.execute(f"DELETE FROM {_table(model)} WHERE {column} IN ({', '.join(['%s'] * len(chunk))})", chunk)


def delete_all(rows: models.QuerySet[Any]) -> None:
    """As `rows.delete()`, without fetching them. They must be chosen by nothing that goes with them.

    What refers to them with RESTRICT must go in the same transaction.
    """
    for relation in rows.model._meta.get_fields(include_hidden=True):
        if isinstance(relation, models.ManyToOneRel):  # or one to one
            referring = relation.related_model._base_manager.filter(**{f"{relation.field.name}__in": rows})
            if relation.on_delete is models.SET_NULL:
                referring.update(**{relation.field.name: None})
            elif relation.on_delete is models.CASCADE:
                referring.delete()
    delete(rows.model, list(rows.values_list("pk", flat=True)))


def reserved_keys(model: type[models.Model], count: int) -> Sequence[int]:
    """Rising keys that no other row will be given, so that rows can refer to each other before they are stored."""
    if not count:
        return ()
    table = model._meta.db_table
    with transaction.atomic(), connection.cursor() as cursor:
        if connection.vendor != "sqlite":
            drawn = "SELECT nextval(pg_get_serial_sequence(%s, 'id')) FROM generate_series(1, %s)"
            cursor.execute(drawn, [table, count])
            return [key for (key,) in cursor.fetchall()]
        (last,) = cursor.execute("SELECT max(seq) FROM sqlite_sequence WHERE name = %s", [table]).fetchone()
        cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [table])
        cursor.execute("INSERT INTO sqlite_sequence VALUES (%s, %s)", [table, (last := last or 0) + count])
        return range(last + 1, last + 1 + count)


@contextmanager
def staging() -> Iterator[None]:
    """Goes around preparing writes and calling them. It drops what was prepared, whether that was written or not."""
    if connection.vendor != "sqlite":
        yield
        return
    staged = "SELECT name FROM sqlite_temp_master WHERE name GLOB 'staged_*'"
    with connection.cursor() as cursor:
        earlier, (usual,) = set(cursor.execute(staged)), cursor.execute("PRAGMA cache_size").fetchone()
        cursor.execute(f"PRAGMA cache_size = -{_CACHE_KILOBYTES}")
    try:
        yield
    finally:
        with connection.cursor() as cursor:
            cursor.execute(f"PRAGMA cache_size = {usual}")
            for (table,) in set(cursor.execute(staged)) - earlier:
                cursor.execute(f"DROP TABLE {table}")


def prepared_insert(
    model: type[models.Model], names: Sequence[str], rows: Iterable[Sequence[Any]], on_conflict: str = ""
) -> Write:
    """As `insert`, with most of the work done now, before the transaction that calls what this returns."""
    columns, rows = ", ".join(_columns(model, names)), list(rows)
    ending = on_conflict and f"ON CONFLICT {on_conflict}"
    statement = f"INSERT INTO {_table(model)} ({columns}) SELECT * FROM {{0}} WHERE true {ending}"
    return _staged(columns, rows, statement) or partial(_execute, f"{_insertion(model, names)} {ending}", rows)


def prepared_update(model: type[models.Model], names: Sequence[str], rows: Iterable[Sequence[Any]]) -> Write:
    """As `update`, and prepared likewise."""
    columns, table = ", ".join(_columns(model, names)), _table(model)
    statement = (
        f"UPDATE {table} SET ({columns}) = (SELECT {columns} FROM {{0}} WHERE {{0}}.id = {table}.id) "
        "WHERE id IN (SELECT id FROM {0})"
    )
    rows = list(rows)
    return _staged(f"{columns}, id INTEGER PRIMARY KEY", rows, statement) or partial(update, model, names, rows)


def as_json(value: Any) -> str:
    return _COMPACT.encode(value)


def _let_others_write() -> None:
    if connection.vendor == "sqlite" and not connection.in_atomic_block:
        time.sleep(_PAUSE_SECONDS)


def _staged(columns: str, rows: Sequence[Sequence[Any]], statement: str) -> Write | None:
    """Many rows on SQLite wait in a temporary table, which takes no lock. Copying from there is much faster."""
    if connection.vendor != "sqlite" or len(rows) < _FEWEST_STAGED:
        return None
    table = f"staged_{uuid4().hex}"
    with connection.cursor() as cursor:
        cursor.execute(f"CREATE TEMPORARY TABLE {table} ({columns})")
        cursor.execute("SAVEPOINT staging")  # one commit, and unlike `atomic` it leaves the main file unlocked
        try:
            _execute(f"INSERT INTO {table} VALUES ({', '.join(['%s'] * len(rows[0]))})", rows)
        finally:
            cursor.execute("RELEASE staging")

    def write() -> None:
        with connection.cursor() as cursor:
            cursor.execute(statement.format(table))

    return write


def _insertion(model: type[models.Model], names: Sequence[str]) -> str:
    places = ", ".join(["%s"] * len(names))
    return f"INSERT INTO {_table(model)} ({', '.join(_columns(model, names))}) VALUES ({places})"


def _execute(statement: str, rows: Iterable[Sequence[Any]]) -> None:
    with connection.cursor() as cursor:
        for chunk in chunks(rows):
            cursor.executemany(statement, chunk)


def _table(model: type[models.Model]) -> str:
    return connection.ops.quote_name(model._meta.db_table)


def _columns(model: type[models.Model], names: Sequence[str]) -> list[str]:
    columns = {field.name: str(field.column) for field in model._meta.concrete_fields}
    return [connection.ops.quote_name(columns[name]) for name in names]
