from datetime import timedelta

import pytest
from django.utils import timezone

from configurator.models import Batch, Night, Run, Store, Visit
from configurator.services import revisions, visits
from configurator.services.housekeeping import sweep
from configurator.services.planning import batches, publishing, runs
from configurator.services.setup import stores
from configurator.services.workers import broker
from configurator.tasks import plan_nightly
from tests.shops import planned


def days_ago(days):
    return timezone.now() - timedelta(days=days)


@pytest.fixture
def out_of_date(worker, store, group, settings):
    settings.NIGHTLY_HOUR = (timezone.localtime().hour - 3) % 24
    planned(group, method="personal", publish=True)
    revisions.group_changed(group)
    stores.update(store, None, nightly=Store.Nightly.PLAN)


def test_a_night_that_the_broker_missed_is_caught_up_on_once(out_of_date, worker, group, monkeypatch):
    Store.objects.update(scheduled_since=days_ago(3))
    with monkeypatch.context() as outage:
        outage.setattr(broker, "send", lambda *_: False)
        sweep()

    for _ in range(2):
        sweep()
        worker.drain()
        revisions.group_changed(group)

    assert Night.objects.get().status == Batch.objects.get().runs.get().status == "finished"


def test_a_store_that_turns_it_on_by_day_waits_for_the_night(out_of_date):
    sweep()
    assert not Night.objects.exists()


@pytest.mark.parametrize("keep_days", [None, 30])
def test_old_unpublished_runs_and_ended_visits_go_where_the_store_says(worker, store, group, keep_days):
    replaced, current = (planned(group, method="personal", publish=True) for _ in range(2))
    unpublished, started_from, recent = (planned(group, method="personal") for _ in range(3))
    batch = batches.start(store, None, options=runs.RunOptions(method="personal"))
    ended, live = (visits.start(publishing.current(store).get(), None) for _ in range(2))
    visits.end(ended, None)
    worker.drain()
    waiting = runs.start(group, group.layout, None, runs.RunOptions(), start_from=started_from)
    worker.messages.clear()
    Run.objects.exclude(ended_at=None).update(ended_at=days_ago(31))
    Run.objects.filter(pk=recent.pk).update(ended_at=days_ago(29))
    Visit.objects.filter(pk=ended.pk).update(ended_at=days_ago(31))
    Batch.objects.update(created_at=days_ago(31))
    stores.update(store, None, keep_days=keep_days)

    plan_nightly()
    worker.drain()

    kept = {replaced, current, started_from, recent, waiting, live}
    rest = set() if keep_days else {unpublished, ended, batch, batch.runs.get()}
    assert {*Run.objects.all(), *Visit.objects.all(), *Batch.objects.all()} == kept | rest
    assert store.activity.filter(text="Cleared 2 plans and 1 visit, older than 30 days").exists() == bool(keep_days)


def test_a_large_batch_is_stored_a_thousand_runs_at_a_time(worker, store, group, monkeypatch):
    sizes, add = [], batches.add_runs
    monkeypatch.setattr(batches, "add_runs", lambda batch, drafts: sizes.append(len(drafts)) or add(batch, drafts))
    assert batches.start(store, None, settings=[{}] * 1_001).runs.count() == 1_001
    assert sizes == [1_000, 1]
