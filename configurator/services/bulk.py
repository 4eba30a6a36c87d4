"""Writing many rows in a short transaction: on SQLite every other writer waits for it.

The ORM spends several times as long building model instances and SQL as the database spends storing them.
"""

import json
from collections.abc import Iterable, Sequence
from typing import Any

from django.db import connection, models

from configurator.chunking import chunks


def insert(model: type[models.Model], names: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Fields that are not named are NULL, whatever their default."""
    places = ", ".join(["%s"] * len(names))
    _execute(f"INSERT INTO {_table(model)} ({', '.join(_columns(model, names))}) VALUES ({places})", rows)


def update(model: type[models.Model], names: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Each row ends with its primary key."""
    settings = ", ".join(f"{column} = %s" for column in _columns(model, names))
    _execute(f"UPDATE {_table(model)} SET {settings} WHERE id = %s", rows)


def as_json(value: Any) -> str:
    return json.dumps(value, separators=(",", ":"))


def _execute(statement: str, rows: Iterable[Sequence[Any]]) -> None:
    with connection.cursor() as cursor:
        for chunk in chunks(rows):
            cursor.executemany(statement, chunk)


def _table(model: type[models.Model]) -> str:
    return connection.ops.quote_name(model._meta.db_table)


def _columns(model: type[models.Model], names: Sequence[str]) -> list[str]:
    columns = {field.name: str(field.column) for field in model._meta.concrete_fields}
    return [connection.ops.quote_name(columns[name]) for name in names]
