import pytest

from configurator.tables.importing.reading import TABLES
from tests import uploads
from tests.api import faults

MUG = {"product": "mug", "name": "Mug", "price": 6, "cost": 2}


def upsert(api, rows, expect=200, **choices):
    return api.post("tables/upsert/", expect, **{"table": "products", "rows": rows} | choices)


def test_rows_are_added_then_changed_by_their_codes(api):
    assert upsert(api, [MUG], dry_run=True)["summary"]["added"] == 1
    assert api.listed("products/") == []
    upsert(api, [MUG])

    summary = upsert(api, [{"product": "mug", "cost": None}, {"product": "jug", "price": 9}])["summary"]

    assert (summary["added"], summary["changed"]) == (1, 1)
    mug = api.get("products/?code=mug")["results"][0]
    assert (mug["name"], mug["price"], mug["cost"]) == ("Mug", 6, None)


def test_a_bad_row_is_placed_and_nothing_is_stored(api):
    (error,) = upsert(api, [MUG, {"product": "jug", "price": "cheap"}], 400)["errors"]
    assert [error[name] for name in ("code", "field", "row", "column", "value")] == [
        "bad_row", "rows", 2, "price", "cheap",
    ]  # fmt: skip
    assert faults(upsert(api, [MUG | {"colour": "red"}], 400)) == [("invalid", "rows")]
    assert api.listed("products/") == []


@pytest.mark.parametrize("table", TABLES)
def test_an_export_imports_again_unchanged(api, group, table):
    uploads.imported(api.store, "customer,sku\ns0,p0\ns1,p3\n", table="history")
    api.post("rules/", kind="hide", category="a")
    rows = api.get("tables/counts/")["rows"][table]

    job = api.upload("imports/", 202, "export.csv", api.download(f"tables/export.csv?table={table}"), table=table)

    assert rows > 0
    assert [job["summary"][count] for count in ("added", "changed", "unchanged")] == [0, 0, rows]
