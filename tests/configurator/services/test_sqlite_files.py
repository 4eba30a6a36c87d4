import random
import re
from pathlib import Path

import pytest
from django.db import connection, transaction

from configurator.models import Shopper
from configurator.services import bulk, erasure, sqlite_files
from configurator.services.housekeeping import sweep

pytestmark = pytest.mark.skipif(connection.vendor != "sqlite", reason="PostgreSQL looks after its own files")


def on_disk():
    database = Path(connection.settings_dict["NAME"])
    return b"".join(file.read_bytes() for file in database.parent.glob(f"{database.name}*"))


def test_an_erased_name_leaves_the_files_at_once(worker, store):
    shopper = store.shoppers.create(code="c-1", name="Zebedee Quill")
    assert b"Zebedee Quill" in on_disk()
    erasure.erase(shopper, None)
    assert b"Zebedee Quill" not in on_disk()


def test_the_sweep_removes_the_copies_that_sqlite_left_when_it_moved_rows(worker, store):
    codes = [f"code-{number:06}" for number in random.Random(0).sample(range(20_000), 20_000)]
    with transaction.atomic():
        bulk.insert(Shopper, ["store", "code", "name"], ((store.pk, code, "") for code in codes))
        store.shoppers.filter(code__endswith="7")._raw_delete("default")
        sqlite_files.note_erasure()

    def left():
        return re.findall(rb"code-\d{5}7", on_disk())

    assert left()
    sweep()
    assert not left()
