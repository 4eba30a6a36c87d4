"""Each folder here is what a release stored and answered. Today's code must honour all of them."""

import gzip
import json
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from tests.installation import Installation
from tests.operations import operations

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/answers.json"))

pytestmark = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)


def assert_holds(then, now, where):
    """Fields may have been added since."""
    if isinstance(then, dict):
        assert then.keys() <= now.keys(), where
        for name in then:
            assert_holds(then[name], now[name], f"{where} {name}")
    elif isinstance(then, list):
        for earlier, later in zip(then, now, strict=True):
            assert_holds(earlier, later, where)
    else:
        assert now == pytest.approx(then), where


def test_no_operation_is_gone(release):
    served = {f"{operation.method} {operation.path}" for operation in operations()}
    assert set((release / "operations.txt").read_text().splitlines()) <= served


@pytest.mark.faults
def test_its_database_migrates_and_gives_the_same_answers(release, tmp_path):
    (tmp_path / "data").mkdir()
    with closing(sqlite3.connect(tmp_path / "data" / "storeplanner.sqlite3")) as database:
        database.executescript(gzip.decompress((release / "database.sql.gz").read_bytes()).decode())

    with Installation(tmp_path) as installation:
        installation.run("migrate")
        installation.serve()
        analyst = installation.analyst()
        answers = json.loads((release / "answers.json").read_text())
        for question, then in answers.items():
            assert_holds(then, analyst.get(f"stores/1/{question}"), question)
        if (latest := answers["imports/"]["results"][0]).get("can_undo"):
            analyst.ask("POST", f"stores/1/imports/{latest['id']}/undo/", 200)
            assert analyst.get("stores/1/shoppers/1/history/") != answers["shoppers/1/history/"]
