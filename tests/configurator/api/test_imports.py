import gzip

from configurator.tables import limits
from tests import uploads
from tests.api import faults

PRODUCTS = uploads.PRODUCTS.encode()


def test_a_dry_run_stores_nothing_until_it_is_confirmed(api):
    job = api.upload("imports/", 202, "stock.csv", PRODUCTS, dry_run="true")
    assert (job["state"], job["table"], job["summary"]["added"]) == ("previewed", "products", 3)
    assert api.listed("products/") == []

    assert api.post(f"imports/{job['id']}/confirm/", 202)["state"] == "imported"

    assert api.listed("products/", "code") == ["JUG", "MUG", "RUG"]
    api.post(f"imports/{job['id']}/confirm/", 409)


def test_a_packed_file_is_left_to_a_worker(api, worker):
    job = api.upload("imports/", 202, "stock.csv.gz", gzip.compress(PRODUCTS))
    assert (job["state"], job["summary"], job["details"]) == ("working", {}, None)
    worker.drain()
    assert api.listed("imports/?table=products", "state") == ["imported"]


def test_columns_that_were_not_understood_are_mapped(api):
    job = api.upload("imports/", 202, "odd.csv", b"foo;bar\nJUG;7,50\n", table="products")
    path = f"imports/{job['id']}/"
    assert job["state"] == "blocked"
    api.post(path + "confirm/", 409)

    revised = api.patch(path, 202, mapping={"product": "foo", "price": "bar"}, decimal=",")
    api.post(path + "confirm/", 202)

    assert {"name": "price", "required": False, "column": "bar"} in revised["details"]["mapping"]
    assert api.listed("products/", "price") == [7.5]


def test_a_fault_is_placed_and_the_file_discarded(api):
    job = api.upload("imports/", 202, "stock.csv", b"sku,price\nJUG,7\nMUG,cheap\n")
    assert [(fault["row"], fault["column"], fault["value"]) for fault in job["details"]["errors"]] == [
        (3, "price", "cheap")
    ]
    assert api.post(f"imports/{job['id']}/cancel/", 202)["state"] == "cancelled"
    assert api.listed("products/") == []


def test_a_file_that_is_too_large_is_refused(api, monkeypatch):
    monkeypatch.setattr(limits, "MOST_UPLOAD_BYTES", 10)
    for path in ("imports/", "problems/"):
        assert faults(api.upload(path, 400, "stock.csv", PRODUCTS)) == [("invalid", "file")]


def test_tastes_are_learned_from_orders_until_more_come(api, worker):
    api.post("learnings/", 409)
    api.upload("imports/", 202, "orders.csv", uploads.tribal_orders().encode(), table="history")
    called_off = api.post("learnings/", 202)["id"]
    assert api.post(f"learnings/{called_off}/cancel/", 202)["status"] == "cancelled"
    assert api.get("learnings/in-force/") == {"learning": None, "out_of_date": False}

    job = api.post("learnings/", 202, show_bought=False)["id"]
    worker.drain()

    assert api.get("learnings/in-force/") == {"learning": api.get(f"learnings/{job}/"), "out_of_date": False}
    assert set(api.listed(f"shoppers/{api.listed('shoppers/')[0]}/preferences/", "source")) == {"learned"}
    api.upload("imports/", 202, "orders.csv", b"customer,sku\nnewcomer,p1\n", table="history")
    assert api.get("learnings/in-force/")["out_of_date"]


def test_an_import_is_undone_once(api):
    job = api.upload("imports/", 202, "stock.csv", PRODUCTS + b"P,Postage,,4,,9\n", dry_run="true")
    api.patch(f"imports/{job['id']}/", 202, put_back=["P"])
    job = api.post(f"imports/{job['id']}/confirm/", 202)
    assert (job["can_undo"], job["details"]["charges"][0]["is_put_back"]) == (True, True)

    job = api.post(f"imports/{job['id']}/undo/", 200)

    assert (job["state"], job["can_undo"], job["undo_report"]["removed"]) == ("undone", False, 4)
    assert api.listed("products/") == []
    api.post(f"imports/{job['id']}/undo/", 409)


def test_an_upload_gets_suggestions_unless_they_are_declined(api):
    clocks = b"sku,name,price\nA,Red clock,9\nB,Blue clock,9\n"
    for choices, families in (({}, 2), ({"suggest": "false"}, 0)):
        job = api.upload("imports/", 202, "clocks.csv", clocks, dry_run="true", **choices)
        assert job["summary"]["suggested_families"] == families
