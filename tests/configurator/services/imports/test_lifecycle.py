import gzip
from dataclasses import replace
from datetime import timedelta

import pytest
from django.core.serializers import serialize
from django.db import connection
from django.utils import timezone

from configurator.models import Product
from configurator.models.imports import History, Import, Upload, UploadPart
from configurator.services import activity, erasure, housekeeping, imports
from configurator.services.errors import Refused
from configurator.services.imports import processing, uploads, upsert
from configurator.services.imports.upsert import Upsert
from configurator.services.setup import products
from configurator.tables import limits
from configurator.tables.options import ReadOptions
from tests.uploads import ORDERS, PRODUCTS, counts, imported, preview

PRIVATE = "order,customer,sku,Billing Street,Rufnummer\n1,ann,JUG,12 Secret Lane,5550123\n"
ODD_COLUMNS = "Ding,Kostet\nJUG,7\n"


def everything_kept():
    return serialize("json", [*Import.objects.all(), *History.objects.all(), *UploadPart.objects.all()])


def test_a_packed_file_is_previewed_and_imported_by_the_worker(store, worker, monkeypatch):
    monkeypatch.setattr(uploads, "_PART_BYTES", 16)
    job = preview(store, gzip.compress(PRODUCTS.encode()))
    assert job.state == "working"

    worker.drain()
    imports.confirm(job, None)
    assert (job.state, Product.objects.count()) == ("working", 0)
    worker.messages.append(worker.messages[0])
    worker.drain()

    job.refresh_from_db()
    assert (job.state, counts(job), Product.objects.count()) == ("imported", (3, 0, 0, 0), 3)
    assert not Upload.objects.exists()


def test_an_import_cancelled_while_it_runs_stores_nothing(store, monkeypatch):
    job, read = preview(store, PRODUCTS), processing.read_table
    monkeypatch.setattr(processing, "read_table", lambda *arguments: (read(*arguments), imports.cancel(job))[0])

    imports.confirm(job, None)

    assert (job.state, Product.objects.count(), Upload.objects.count()) == ("cancelled", 0, 0)


def test_a_failure_while_writing_stores_nothing(store, monkeypatch):
    job = preview(store, ORDERS)
    monkeypatch.setattr(upsert.activity, "record", lambda *_: 1 / 0)

    imports.confirm(job, None)
    imports.drop_stale()

    assert job.state == "failed"
    assert (Product.objects.count(), store.shoppers.count(), Upload.objects.count()) == (0, 0, 0)


def test_an_edit_made_while_the_file_is_compared_is_not_lost(store, monkeypatch):
    imported(store, PRODUCTS)
    job, store_it = preview(store, "sku,price\nJUG,8\n"), upsert.Upsert.store

    def edit_first(*arguments):
        products.update(Product.objects.get(code="JUG"), None, name="Pitcher")
        store_it(*arguments)

    monkeypatch.setattr(upsert.Upsert, "store", edit_first)
    imports.confirm(job, None)

    assert Product.objects.values_list("name", "price").get(code="JUG") == ("Pitcher", 8)


def test_only_a_sound_preview_can_be_confirmed_and_only_once(store):
    with pytest.raises(Refused, match="has problems"):
        imports.confirm(preview(store, "sku,price\nA,cheap\n"), None)
    with pytest.raises(Refused, match="already been imported"):
        imports.confirm(imported(store, PRODUCTS), None)


def test_an_ambiguity_is_asked_and_the_answer_settles_it(store):
    job = preview(store, "order,customer,sku,date\n1,ann,JUG,01/02/2024\n")
    assert (job.state, job.details["questions"]) == ("blocked", ["date_order"])

    imports.revise(job, replace(imports.choices_of(job), reading=ReadOptions(date_order="day-first")))

    assert job.details["added"][0][4] == "2024-02-01"


def test_the_store_remembers_a_mapping_and_no_other_store_does(store, other_store):
    assert preview(store, ODD_COLUMNS).details["questions"] == ["table"]
    imported(store, ODD_COLUMNS, table="products", reading=ReadOptions(mapping={"product": "Ding", "price": "Kostet"}))

    assert counts(imported(store, "Kostet,Ding\n8,JUG\n")) == (0, 1, 0, 0)
    assert preview(other_store, ODD_COLUMNS).state == "blocked"


def test_addresses_and_phones_are_in_no_preview_and_go_with_the_file(store):
    job = preview(store, PRIVATE)
    assert "Secret" not in str(job.details)
    assert "5550123" not in str(job.details)

    imports.confirm(job, None)

    assert not UploadPart.objects.exists()


def test_erasing_a_shopper_leaves_no_trace_in_imports(store):
    imported(store, ORDERS)
    waiting = preview(store, f"{ORDERS}3,ann,RUG,1,2024-04-01\n")
    assert '"ann"' in everything_kept()

    erasure.erase(store.shoppers.get(code="ann"), None)

    waiting.refresh_from_db()
    assert '"ann"' not in everything_kept()
    assert (waiting.state, History.objects.count(), Upload.objects.count()) == ("cancelled", 1, 0)


def test_the_sweep_drops_files_and_quoted_values_after_a_day(store):
    done, abandoned, recent = imported(store, ORDERS), preview(store, ORDERS), preview(store, ORDERS)
    Import.objects.exclude(pk=recent.pk).update(created_at=timezone.now() - timedelta(hours=25))

    housekeeping.sweep()

    jobs = [Import.objects.get(pk=job.pk) for job in (done, abandoned, recent)]
    assert [job.state for job in jobs] == ["imported", "cancelled", "previewed"]
    assert [job.details is None for job in jobs] == [True, True, False]
    assert (counts(jobs[0]), Upload.objects.get()) == ((3, 0, 0, 0), recent.upload)


@pytest.mark.parametrize(("text", "reason"), [("", "empty"), (PRODUCTS, "larger than")])
def test_an_empty_or_oversized_file_is_refused_and_not_kept(store, monkeypatch, text, reason):
    monkeypatch.setattr(limits, "MOST_UPLOAD_BYTES", 10)

    with pytest.raises(Refused, match=reason):
        preview(store, text)

    assert not Upload.objects.exists()


def test_another_stores_catalog_is_refused(group, other_store):
    with pytest.raises(Refused, match="not in this store"):
        preview(other_store, PRODUCTS, catalog=group.catalog)


def test_a_store_that_changes_meanwhile_is_compared_again_outside_the_lock(store, worker, monkeypatch):
    locked, compare = [], Upsert._compare

    def compare_while_someone_edits(upsert):
        compare(upsert)
        locked.append(connection.in_atomic_block)
        if len(locked) == 1:
            activity.record(store, None, "Changed something")

    monkeypatch.setattr(Upsert, "_compare", compare_while_someone_edits)
    job = imports.start(store, None, [PRODUCTS.encode()], "stock.csv", imports.Choices(), dry_run=False)
    assert (job.state, locked) == ("imported", [False, False])
