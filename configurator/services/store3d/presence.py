"""Where shoppers stand, and how often links are used: written many times a second, and worthless in a minute.

So it stays out of the main database, where it would wait behind every import. It lives in Redis if there is one, and
else in a SQLite file of its own, which also stands in while Redis is down. It holds no names or codes.
"""

import json
import logging
import sqlite3
import threading
import time
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import redis
from django.conf import settings

logger = logging.getLogger(__name__)

Result = TypeVar("Result")
Entries = dict[str, dict[str, Any]]  # by member, each with its `age` in seconds

_KEPT_SECONDS = 600
_REDIS_RETRY_SECONDS = 5


class SqlitePresence:
    def __init__(self, path: Path) -> None:
        self._path, self._local = path, threading.local()

    def exchange(self, room: str, member: str | None = None, entry: dict[str, Any] | None = None) -> Entries:
        """Stores a member's entry, or with None removes it, and gives everyone's."""
        now, database = time.time(), self._database()
        if entry is not None:
            database.execute("REPLACE INTO poses VALUES (?, ?, ?, ?)", (room, member, json.dumps(entry), now))
        elif member:
            database.execute("DELETE FROM poses WHERE room = ? AND member = ?", (room, member))
        rows = database.execute("SELECT member, entry, at FROM poses WHERE room = ?", (room,))
        return {member: json.loads(entry) | {"age": now - at} for member, entry, at in rows}

    def count(self, key: str) -> int:
        insert = "INSERT INTO counts VALUES (?, 1, ?) ON CONFLICT (key) DO UPDATE SET n = n + 1"
        self._database().execute(insert, (key, time.time()))
        return self._database().execute("SELECT n FROM counts WHERE key = ?", (key,)).fetchone()[0]

    def forget_old(self) -> None:
        for table in ("poses", "counts") if self._path.exists() else ():
            self._database().execute(f"DELETE FROM {table} WHERE at < ?", (time.time() - _KEPT_SECONDS,))

    def _database(self) -> sqlite3.Connection:
        if not hasattr(self._local, "connection"):
            self._local.connection = self._connect()
        return self._local.connection

    def _connect(self, attempts: int = 5) -> sqlite3.Connection:
        connection = sqlite3.connect(self._path, timeout=5, isolation_level=None)
        try:
            connection.executescript("""
                PRAGMA journal_mode=WAL; PRAGMA synchronous=OFF;
                CREATE TABLE IF NOT EXISTS poses (room, member, entry, at, PRIMARY KEY (room, member)) WITHOUT ROWID;
                CREATE TABLE IF NOT EXISTS counts (key PRIMARY KEY, n, at) WITHOUT ROWID;
            """)
        except sqlite3.DatabaseError as error:
            connection.close()
            if attempts == 1:
                raise
            if not isinstance(error, sqlite3.OperationalError):  # a power cut can damage a file that is never synced
                for file in self._path.parent.glob(f"{self._path.name}*"):
                    file.unlink(missing_ok=True)
            time.sleep(0.02)  # turning WAL on does not wait for another process that is doing so
            return self._connect(attempts - 1)
        return connection


class RedisPresence:
    """Ages go by Redis's clock, since those of the hosts may differ."""

    def __init__(self, url: str) -> None:
        url = url.replace("redis+socket://", "unix://").replace("virtual_host=", "db=")
        self._redis = redis.Redis.from_url(url, socket_timeout=0.5, socket_connect_timeout=0.5, decode_responses=True)
        self.failed_at = -float("inf")

    def exchange(self, room: str, member: str | None = None, entry: dict[str, Any] | None = None) -> Entries:
        seconds, microseconds = self._redis.time()
        now, key, commands = seconds + microseconds / 1e6, f"presence:{room}", self._redis.pipeline()
        if member and entry is not None:
            commands.hset(key, member, json.dumps([entry, now]))
            commands.expire(key, _KEPT_SECONDS)
        elif member:
            commands.hdel(key, member)
        commands.hgetall(key)
        stored = {member: json.loads(value) for member, value in commands.execute()[-1].items()}
        return {member: entry | {"age": now - at} for member, (entry, at) in stored.items()}

    def count(self, key: str) -> int:
        commands = self._redis.pipeline()
        commands.incr(f"rate:{key}")
        commands.expire(f"rate:{key}", _KEPT_SECONDS)
        return commands.execute()[0]


def exchange(room: str, member: str | None = None, entry: dict[str, Any] | None = None) -> Entries:
    return _anywhere(lambda backend: backend.exchange(room, member, entry))


def of_all_hosts(room: str) -> Entries | None:
    """None while Redis is down, when this host cannot know who is there."""
    try:
        return (_redis(settings.REDIS_URL) or _sqlite()).exchange(room)
    except redis.RedisError:
        return None


def count(key: str, seconds: int) -> int:
    """Counts one more, and gives how many there have been in this window of time."""
    return _anywhere(lambda backend: backend.count(f"{key}:{int(time.time() // seconds)}"))


def forget_old() -> None:
    _sqlite().forget_old()


def _anywhere(use: Callable[[RedisPresence | SqlitePresence], Result]) -> Result:
    shared = _redis(settings.REDIS_URL)
    if shared and time.monotonic() > shared.failed_at + _REDIS_RETRY_SECONDS:
        try:
            return use(shared)
        except redis.RedisError as error:
            shared.failed_at = time.monotonic()
            logger.warning("shoppers see only those on this host until Redis is back: %s", error)
    return use(_sqlite())


@cache
def _redis(url: str) -> RedisPresence | None:
    return RedisPresence(url) if url else None


@cache
def _sqlite() -> SqlitePresence:
    return SqlitePresence(settings.DATA_FOLDER / "presence.sqlite3")
