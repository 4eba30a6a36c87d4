"""Copies of the database, which holds everything: stores, uploads, snapshots and plans."""

import os
import sqlite3
import subprocess
from contextlib import closing
from pathlib import Path

from django.core.management import CommandError, call_command
from django.db import connection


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


def _postgresql(program: str, *arguments: str) -> None:
    database = connection.settings_dict
    names = {"PGHOST": "HOST", "PGPORT": "PORT", "PGUSER": "USER", "PGPASSWORD": "PASSWORD"}
    environment = os.environ | {variable: str(database[key]) for variable, key in names.items() if database[key]}
    command = [program, f"--dbname={database['NAME']}", *arguments]
    try:
        subprocess.run(command, env=environment, check=True, capture_output=True, text=True)
    except FileNotFoundError:
        raise CommandError(f"{program} is not on PATH. Install PostgreSQL's client programs.") from None
    except subprocess.CalledProcessError as error:
        raise CommandError(error.stderr.strip()) from None
