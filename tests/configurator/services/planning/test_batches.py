import pytest

from configurator.models import Batch, Run, Status, Store
from configurator.services import revisions
from configurator.services.errors import Refused
from configurator.services.planning import batches, publishing
from configurator.services.planning.runs import RunOptions
from configurator.services.reports import batch_results
from configurator.services.setup import stores
from configurator.tasks import plan_nightly
from tests.shops import planned, stock

CHEAP = RunOptions(method="personal")


def test_a_grid_plans_every_combination(worker, store, group):
    stock(store, "Others")
    batch = batches.start(store, None, settings=[{"social_weight": 0.2}, {}], methods=["personal", "group"])
    worker.drain()

    table = [dict(zip(batch_results.COLUMNS, row, strict=True)) for row in batch_results.rows(batch)]
    assert len({(row["group"], row["social_weight"], row["method"]) for row in table}) == len(table) == 8
    assert all(row["low"] > 0 for row in table)
    assert batches.progress(batch).status == Status.FINISHED


def test_a_batch_has_its_own_queue_and_only_a_window_of_messages(worker, store, group):
    batch = batches.start(store, None, settings=[{}] * (batches.WINDOW + 5), options=CHEAP)
    assert [queue for _, _, queue in worker.messages] == ["batches"] * batches.WINDOW

    worker.drain()
    assert batches.progress(batch).finished == batches.WINDOW + 5


def test_a_what_if_does_not_wait_behind_batches(worker, group):
    run = planned(group)
    worker.messages.clear()
    batch = batches.start_sweep(run, None, "max_views", [1, 2], "Views")

    assert {queue for _, _, queue in worker.messages} == {"plans"}
    assert [each.overrides for each in batch.runs.order_by("pk")] == [{"max_views": 1}, {"max_views": 2}]


def test_one_bad_group_fails_alone_and_can_be_retried_once_mended(worker, store, group):
    empty = store.groups.create(name="Nobody", catalog=group.catalog)
    batch = batches.start(store, None, options=CHEAP)
    worker.drain()
    assert (batches.progress(batch).finished, batches.progress(batch).failed) == (1, 1)
    assert "no members" in batch.runs.get(group=empty).message

    empty.shoppers.add(group.shoppers.first())
    assert batches.retry_failed(batch, None) == 1
    worker.drain()

    assert batches.progress(batch).finished == 2
    assert batch.runs.get(group=empty).message == ""


def test_a_group_deleted_before_its_turn_fails_with_that_reason(worker, store, group):
    batch = batches.start(store, None, options=CHEAP)
    group.delete()
    worker.drain()
    assert "was deleted" in batch.runs.get().message


def test_cancelling_ends_every_waiting_run(worker, store, group):
    batch = batches.start(store, None, settings=[{}] * 20, options=CHEAP)
    batches.cancel(batch, None)
    worker.drain()
    assert (batches.progress(batch).cancelled, batches.progress(batch).status) == (20, Status.CANCELLED)


def test_a_bad_setting_refuses_the_whole_batch(store, group):
    with pytest.raises(Refused, match="max_views"):
        batches.start(store, None, settings=[{}, {"max_views": 0}])
    assert not Batch.objects.exists()


def test_deleting_a_batch_keeps_its_published_plans(worker, store, group):
    batch = batches.start(store, None, methods=["personal", "group"])
    worker.drain()
    kept = publishing.publish(batch.runs.first(), None).run

    batches.delete(batch, None)

    assert list(Run.objects.all()) == [kept]


def test_the_night_plans_only_what_is_out_of_date_and_only_once(worker, store, group):
    planned(group, publish=True, seed=7)
    planned(stock(store, "Untouched"), publish=True)
    revisions.group_changed(group)
    stores.update(store, None, nightly=Store.Nightly.PLAN)

    for _ in range(2):
        plan_nightly()
        worker.drain()

    assert list(Batch.objects.get().runs.values_list("group", "seed", "status")) == [(group.pk, 7, "finished")]
    assert publishing.current(store).get(group=group).run.batch is None


@pytest.mark.parametrize(("nightly", "is_replaced"), [(Store.Nightly.OFF, False), (Store.Nightly.PUBLISH, True)])
def test_the_night_publishes_only_where_the_store_asks(worker, store, group, nightly, is_replaced):
    old = planned(group, publish=True)
    revisions.layout_changed(group.layout)
    stores.update(store, None, nightly=nightly)

    plan_nightly()
    worker.drain()

    assert (publishing.current(store).get().run != old) == is_replaced
