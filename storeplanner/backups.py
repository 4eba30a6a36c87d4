"""Copies of the database, which holds everything: stores, uploads, snapshots and plans."""

import os
import re
import sqlite3
import subprocess
from contextlib import closing
from pathlib import Path

from django.core.management import CommandError, call_command
from django.db import connection
from psycopg import pq
from psycopg.conninfo import make_conninfo


def back_up(file: Path) -> None:
    """A consistent copy, safe to take while Store Planner runs."""
    try:
        file.touch(mode=0o600, exist_ok=False)
    except OSError as error:
        raise CommandError(f"Cannot make {file}: {error.strerror}.") from None
    try:
        if connection.vendor == "sqlite":
            with connection.cursor() as cursor:
                cursor.execute("VACUUM INTO %s", [str(file)])
        else:
            _postgresql("pg_dump", "--format=custom", f"--file={file}")
    except BaseException:
        file.unlink()
        raise


def restore(file: Path) -> None:
    """Into an empty database only, so that nothing can be overwritten. An older release's backup is migrated."""
    if not file.is_file():
        raise CommandError(f"There is no file {file}.")
    if connection.introspection.table_names():
        raise CommandError("The database is not empty. Point STOREPLANNER_DATA or DATABASE_URL at a new one.")
    if connection.vendor == "sqlite":
        try:
            with closing(sqlite3.connect(f"{file.resolve().as_uri()}?immutable=1", uri=True)) as source:
                source.execute("SELECT count(*) FROM configurator_store")
                source.backup(connection.connection)
        except sqlite3.DatabaseError as error:
            raise CommandError(f"{file} is not a backup of an embedded Store Planner: {error}.") from None
    else:
        _postgresql("pg_restore", "--single-transaction", "--no-owner", "--no-privileges", str(file))
    call_command("migrate", verbosity=0, interactive=False)


def version_warning() -> str | None:
    """A newer pg_dump writes commands that the server which it copied does not know."""
    if connection.vendor != "postgresql":
        return None
    client, server = int(re.findall(r"\d+", _run(["pg_dump", "--version"]))[0]), connection.get_database_version()[0]
    if client <= server:
        return None
    return (
        f"pg_dump is version {client} and the server is {server}, so this backup may restore only into PostgreSQL "
        f"{client} or later. Install the client programs of version {server}, and back up again."
    )


def _postgresql(program: str, *arguments: str) -> None:
    """Connects as Django does, with every option of DATABASE_URL. The password stays out of the list of processes."""
    known = {option.keyword.decode() for option in pq.Conninfo.get_defaults()}
    options = {name: value for name, value in connection.get_connection_params().items() if name in known}
    password = {"PGPASSWORD": options.pop("password")} if "password" in options else {}
    _run([program, f"--dbname={make_conninfo(**options)}", *arguments], **password)


def _run(command: list[str], **environment: str) -> str:
    try:
        return subprocess.run(command, env=os.environ | environment, check=True, capture_output=True, text=True).stdout
    except FileNotFoundError:
        raise CommandError(f"{command[0]} is not on PATH. Install PostgreSQL's client programs.") from None
    except subprocess.CalledProcessError as error:
        raise CommandError(error.stderr.strip()) from None
