import csv

import pytest

from configurator.models import Batch, Run, Status
from configurator.services.planning import publishing, solving
from configurator.services.setup import products
from tests import shops
from tests.plans import stored, trio

DEFAULTS = {"effort": "quick", "seed": "0", "fairness": "0"}


def test_a_grid_has_a_run_for_every_mix(read, url, store, campers):
    shops.stock(store)
    lists = {"social_weight": "30, 70", "max_subgroup_size": "2 none", "methods": ["auto", "group"]}
    assert "0 of 8 plans finished" in read(url("batch-new"), DEFAULTS | {"groups": [campers.pk]} | lists)
    mixes = {(run.group, run.method, *sorted(run.overrides.items())) for run in Run.objects.all()}
    assert len(mixes) == 8
    assert (campers, "group", ("max_subgroup_size", None), ("social_weight", 0.3)) in mixes


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"max_views": "1, 0"}, "whole number from 1"),
        ({"social_weight": "half"}, "Enter a number"),
        ({"max_views": "1, 2", "publish": "on"}, "can publish only when"),
        (
            dict.fromkeys(["max_views", "max_subgroup_size", "max_subgroup_changes"], str(list(range(99)))[1:-1]),
            "limit",
        ),
    ],
)
def test_a_bad_batch_is_explained_and_starts_nothing(read, url, campers, fields, message):
    assert message in read(url("batch-new"), DEFAULTS | fields)
    assert not Batch.objects.exists()


def test_a_finished_batch_is_published_with_one_button(read, url, store, campers):
    read(url("batch-new"), DEFAULTS)
    batch = Batch.objects.get()
    assert "Publish all" not in read(url("batch", batch))
    solving.perform(batch.runs.get().pk)

    assert "Publish all" in read(url("batch", batch))
    assert "Published 1 plan." in read(url("batch-publish", batch), {})
    assert publishing.current(store).get().run == batch.runs.get()
    assert "Publish all" not in read(url("batch", batch))


def test_a_batch_is_checked_before_it_is_published(read, signed_in, url, store, campers):
    batch = store.batches.create(name="Everyone")
    stored(campers, batch=batch)
    stored(trio(store, name="Hikers"), batch=batch)
    assert "at a loss" not in read(url("batch", batch))

    products.update(campers.catalog.products.get(code="tent"), None, cost=31)

    words = read(url("batch", batch))
    assert "Before you publish" in words
    assert "1 plan is out of date" in words
    assert "1 plan shows 1 product at a loss: Tent. For Campers" in words
    assert "at a loss: Tent.\nPublish these plans?" in signed_in.get(url("batch", batch)).text


def test_failures_are_listed_with_their_reason_on_the_page_and_in_the_download(read, signed_in, url, store, campers):
    shops.stock(store, "=Regulars")
    read(url("batch-new"), DEFAULTS)
    batch = Batch.objects.get()
    batch.runs.filter(group=campers).update(status=Status.FAILED, message="Too few products.")
    failed = read(url("batch", batch) + "?status=failed")
    assert "Too few products." in failed
    assert "Regulars" not in failed
    rows = csv.DictReader(signed_in.get(url("batch-csv", batch)).text.splitlines())
    assert [(row["group"], row["message"]) for row in rows] == [("Campers", "Too few products."), ("'=Regulars", "")]


def test_cancel_then_delete(read, url, campers):
    read(url("batch-new"), DEFAULTS)
    batch = Batch.objects.get()
    assert "Cancelled 0 of 1" in read(url("batch-cancel", batch), {})
    assert "No batches yet" in read(url("batch-delete", batch), {})
