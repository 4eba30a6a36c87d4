from datetime import timedelta

import pytest
from django.db import connection
from django.utils import timezone

from configurator.models import Product, ProductPicture
from configurator.models.imports import ImportJournal
from configurator.services import activity, bulk, erasure, imports, snapshots
from configurator.services.data import exports
from configurator.services.errors import Refused
from configurator.services.imports import references
from configurator.services.imports.journal import KINDS
from configurator.services.imports.undoing import MOST_UNDOABLE
from configurator.services.planning import runs
from configurator.services.setup import history, products
from configurator.tables.importing.reading import TABLES
from tests.uploads import ORDERS, PRODUCTS, imported

FILES = {
    "products": ("sku,name,price,sale price,sale to\nJUG,Jar,9,8,2031-01-31\nOAR,Oar,40,,\n", PRODUCTS),
    "history": (
        "order,customer,sku,quantity,status\n1,ann,JUG,9,paid\n2,bob,RUG,1,void\n7,cy,OAR,1,\n8,,JUG,1,\n",
        ORDERS,
    ),
    "shoppers": ("customer,name\nann,Ann\ndi,Di\n", "customer,name\nann,Annie\n"),
    "friendships": ("user,friend,strength\nann,bob,0.9\nbob,eve,\n", "user,friend,strength\nann,bob,0.2\n"),
    "preferences": ("user,sku,preference\nann,JUG,0.9\nflo,MUG,1\n", "user,sku,preference\nann,JUG,0.2\nann,MUG,0.1\n"),
    "slots": ("slot,weight\nhall,3\ndoor,2\n", "slot\ndoor\n"),
    "rules": ("rule,sku\nhide,JUG\nhide,MUG\n", "rule,sku\nhide,JUG\n"),
}


def holdings(store):
    return {table: b"".join(exports.table_csv(store, table)) for table in TABLES}


def kept(job):
    return {row["name"]: row["why"] for row in job.undo_report["kept"]}


@pytest.mark.parametrize("staged", [False, True])
@pytest.mark.parametrize("table", FILES)
def test_undoing_leaves_the_store_as_it_was(store, table, staged, monkeypatch):
    if staged:
        monkeypatch.setattr(bulk, "_FEWEST_STAGED", 1)
    for name, (_, earlier) in FILES.items():
        imported(store, earlier, table=name)
    before = holdings(store)
    job = imported(store, FILES[table][0], table=table, add_products=True)
    assert holdings(store) != before

    job = imports.undo(job, None)

    assert (holdings(store), job.state, kept(job)) == (before, "undone", {})
    with pytest.raises(Refused, match="already been undone"):
        imports.undo(job, None)


def test_a_large_import_and_its_undoing_send_no_row_by_itself_under_the_lock(store, worker, transactional_db):
    if connection.vendor != "sqlite":
        pytest.skip("Only SQLite has one lock for all writers.")
    sent = []

    def note(execute, sql, values, many, context):
        if many and connection.in_atomic_block:
            sent.append(sql)
        return execute(sql, values, many, context)

    lines = "".join(f"{n},c{n},P{n % 7}\n" for n in range(10_000))
    with connection.execute_wrapper(note):
        job = imported(store, f"order,customer,sku\n{lines}", table="history")
        assert [row[:2] for row in history.rows_of(job.catalog)] == [(f"c{n}", f"P{n % 7}") for n in range(10_000)]
        job = imports.undo(job, None)

    assert [sql.split()[2] for sql in sent] == ['"configurator_product"']
    assert (job.undo_report["removed"], store.shoppers.count()) == (20_007, 0)


@pytest.mark.parametrize("edits", [1, 9])
def test_an_edit_made_while_the_undoing_is_worked_out_is_kept(store, monkeypatch, edits):
    job, prepared_marks, left = imported(store, PRODUCTS), references.prepared_marks, iter(range(edits))

    def edit_meanwhile(*arguments):
        if next(left, None) is not None:
            products.update(Product.objects.get(code="JUG"), None, name="Pitcher")
            activity.record(store, None, "Changed something")
        return prepared_marks(*arguments)

    monkeypatch.setattr(references, "prepared_marks", edit_meanwhile)
    assert kept(imports.undo(job, None)) == {"Pitcher": "It has been changed since."}
    assert Product.objects.get().name == "Pitcher"


def test_a_failure_while_undoing_undoes_nothing(store, monkeypatch):
    job = imported(store, ORDERS)
    before = holdings(store)
    monkeypatch.setattr(activity, "record", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        imports.undo(job, None)
    assert (holdings(store), ImportJournal.objects.count()) == (before, 1)


def test_whatever_refers_to_an_imported_row_either_keeps_it_or_is_deleted_with_it():
    """`references.delete` does not cascade, and `in_use` looks only at foreign keys."""
    others = {
        relation.related_model.__name__
        for kind in KINDS.values()
        for relation in kind.model._meta.get_fields(include_hidden=True)
        if relation.one_to_one
    }
    assert others == {"ProductPicture"}


def test_a_picture_goes_with_its_product(store):
    job = imported(store, PRODUCTS)
    ProductPicture.objects.create(product=Product.objects.first(), key="k", data=b"")
    imports.undo(job, None)
    assert not ProductPicture.objects.exists()


def test_a_layout_that_the_import_made_goes_too(store):
    imports.undo(imported(store, "slot\ndoor\n", table="slots"), None)
    assert not store.layouts.exists()


def test_an_edit_since_is_named_and_kept_and_the_rest_of_its_row_returns(store):
    imported(store, "sku,name,price,stock\nJUG,Jug,7,1\n")
    job = imported(store, "sku,name,price,stock\nJUG,Jug,9,5\nOAR,Oar,40,5\nNET,Net,12,5\n")
    for code in ("JUG", "OAR"):
        products.update(Product.objects.get(code=code), None, price=33)

    job = imports.undo(job, None)

    assert list(Product.objects.values_list("code", "price", "stock")) == [("JUG", 33, 1), ("OAR", 33, 5)]
    assert kept(job) == dict.fromkeys(["Jug", "Oar"], "It has been changed since.")


def test_what_a_plan_shows_is_named_and_kept_and_the_plan_is_out_of_date(store, group, worker):
    job = imported(store, "sku,name,price,cost,stock\nOAR,Oar,900,1,5\nNET,Net,12,1,0\n")
    liking = imported(store, f"user,sku,preference\n{group.shoppers.first().code},OAR,1\n")
    run = runs.start(group, group.layout, None, runs.RunOptions(method="personal"))
    worker.drain()
    imports.undo(liking, None)

    job = imports.undo(job, None)

    assert kept(job) == {"Oar": f"It is in plan {run.pk}."}
    assert not Product.objects.filter(code="NET").exists()
    assert "OAR" in {row.product for row in snapshots.plan_rows(run)}
    assert store.runs.with_freshness().get().out_of_date


def test_a_later_imports_lines_stay_with_what_they_name(store):
    job = imported(store, "order,customer,sku,date\n1,ann,JUG,2024-03-05\n1,ann,MUG,2024-03-05\n2,bob,MUG,2024-03-06\n")
    imported(store, "order,customer,sku,date\n9,ann,JUG,2024-01-01\n")

    job = imports.undo(job, None)

    assert [row[:2] + row[5:] for row in history.rows_of(store.catalogs.get())] == [("ann", "JUG", "9")]
    assert kept(job) == {"JUG": "Other imported orders name it.", "ann": "They have other orders."}
    assert (store.shoppers.count(), Product.objects.count()) == (1, 1)


def test_only_the_latest_imports_can_be_undone_and_not_for_ever(store):
    first, second, *_ = [imported(store, f"sku\nA{number}\n") for number in range(MOST_UNDOABLE + 1)]
    with pytest.raises(Refused, match="no longer"):
        imports.undo(first, None)
    imports.undo(second, None)

    ImportJournal.objects.update(created_at=timezone.now() - timedelta(days=31))
    imports.drop_stale()

    assert not store.imports.filter(can_undo=True).exists()
    assert not ImportJournal.objects.exists()


def test_erasing_a_shopper_drops_the_journals_about_people(store):
    catalog, orders = imported(store, PRODUCTS), imported(store, ORDERS)
    erasure.erase(store.shoppers.get(code="ann"), None)

    assert list(ImportJournal.objects.values_list("job", flat=True)) == [catalog.pk]
    with pytest.raises(Refused, match="erased"):
        imports.undo(orders, None)
