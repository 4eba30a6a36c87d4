"""Each limit that the docs state, at its real value."""

import json

import pytest
from django.db import connection

from configurator.models import Batch, GroupMember, Product, Run, Shopper, Slot, Status
from configurator.services import snapshots
from configurator.services.errors import Refused
from configurator.services.planning import runs
from tests.api import faults


def copy(row, total, **varying):
    """Fills the row's table with copies of it, in SQL since the ORM takes a minute for half a million."""
    model, quote = type(row), connection.ops.quote_name
    columns = [field.column for field in model._meta.concrete_fields if not field.primary_key]
    table, values = quote(model._meta.db_table), [varying.get(column, quote(column)) for column in columns]
    with connection.cursor() as cursor:
        cursor.execute(
            f"WITH RECURSIVE counter(n) AS (SELECT %s + 1 UNION ALL SELECT n + 1 FROM counter WHERE n < %s) "
            f"INSERT INTO {table} ({', '.join(map(quote, columns))}) "
            f"SELECT {', '.join(values)} FROM counter, {table} WHERE id = %s",
            [model.objects.count(), total, row.pk],
        )


def grow(group, shoppers=0, slots=0, products=0):
    if shoppers:
        copy(Shopper.objects.first(), shoppers, code="'more-' || n")
        outside = Shopper.objects.exclude(pk__in=group.members.values("shopper")).values_list("pk", flat=True)
        GroupMember.objects.bulk_create(GroupMember(group=group, shopper_id=shopper) for shopper in outside)
    if slots:
        copy(Slot.objects.first(), slots, code="'more-' || n", position="n")
    if products:
        copy(Product.objects.first(), products, code="'more-' || n")


@pytest.mark.parametrize(
    ("largest", "one_more", "status", "field", "words"),
    [
        ({"shoppers": 5_000}, {"shoppers": 5_001}, 400, "group", "5,001 shoppers in a group, and the limit is 5,000"),
        ({"slots": 1_000}, {"slots": 1_001}, 400, "layout", "1,001 slots in a layout, and the limit is 1,000"),
        ({"products": 500_000}, {"products": 500_001}, 400, "group", "500,001 products in a catalog"),
        ({"shoppers": 500, "slots": 1_000}, {"shoppers": 501}, 409, None, "501,000 views"),
    ],
    ids=["shoppers", "slots", "products", "views"],
)
def test_too_large_a_problem_is_refused_unread(api, group, monkeypatch, largest, one_more, status, field, words):
    def reached_the_reading(*_):
        raise Refused("Within the limits")

    monkeypatch.setattr(snapshots, "capture", reached_the_reading)
    grow(group, **largest)
    assert api.post("runs/", 409, group=group.pk)["errors"][0]["message"] == "Within the limits"

    grow(group, **one_more)
    (error,) = api.post("runs/", status, group=group.pk)["errors"]
    assert error["field"] == field
    assert words in error["message"]


def test_too_large_or_long_a_batch_starts_nothing(api, group):
    too_long = api.post("batches/", 400, time_limit=1_801)
    too_many = api.post("batches/", 409, settings=[{}] * 9_091, methods=["auto"] * 11)
    assert faults(too_long) == [("max_value", "time_limit")]
    assert "100,001 runs in a batch, and the limit is 100,000" in too_many["errors"][0]["message"]
    assert not Run.objects.exists()
    api.post("batches/", 202, time_limit=1_800)


def test_too_many_plans_are_not_published_at_once(api, group):
    batch, run = Batch.objects.create(store=group.store), runs.draft(group, group.layout, None, runs.RunOptions())
    run.batch, run.status = batch, Status.FINISHED
    run.save()
    copy(group, 2_001, name="'more-' || n")
    copy(run, 2_001, group_id=f"(SELECT id FROM {group._meta.db_table} WHERE name = 'more-' || n)")

    assert "the limit is 2,000" in api.post(f"batches/{batch.pk}/publish/", 409)["errors"][0]["message"]


def test_batches_share_the_throttle_on_runs(api, group, settings):
    settings.RUNS_PER_MINUTE = 1
    api.post("runs/", 202, group=group.pk)
    assert faults(api.post("batches/", 429)) == [("throttled", None)]


def test_a_body_holds_25_megabytes_and_50_000_rows(api):
    def upsert(rows, size, expect):
        body = json.dumps({"table": "shoppers", "rows": [{"shopper": f"s{n}"} for n in range(rows)]})
        return api.ask("post", "tables/upsert/", expect, body.ljust(size)).json()

    assert faults(upsert(1, 25_000_001, 413)) == [("too_large", None)]
    assert "the limit is 50,000" in upsert(50_001, 0, 400)["errors"][0]["message"]
    upsert(50_000, 25_000_000, 200)
    assert Shopper.objects.count() == 50_000


def test_a_page_holds_1_000_rows(api):
    api.get("products/?page_size=1000")
    assert faults(api.get("products/?page_size=1001", 400)) == [("max_value", "page_size")]
