from datetime import timedelta

import pytest
from django.utils import timezone

from configurator.models import CatalogSnapshot, Run, Status
from configurator.services import revisions, snapshots
from configurator.services.housekeeping import sweep
from configurator.services.planning import batches, runs
from configurator.services.planning.runs import RunOptions
from configurator.services.workers import broker, jobs

CHEAP = RunOptions(method="personal")
LONG_AGO = timezone.now() - timedelta(days=1)


@pytest.fixture
def run(worker, group):
    run = runs.start(group, group.layout, None, CHEAP)
    worker.messages.clear()
    return run


def after_a_sweep(run, worker, **state):
    Run.objects.update(**state)
    sweep()
    worker.drain()
    return Run.objects.get(pk=run.pk)


def test_a_silent_workers_run_is_run_again(run, worker):
    run = after_a_sweep(run, worker, status=Status.RUNNING, attempts=1, heartbeat_at=LONG_AGO)
    assert (run.status, run.attempts) == (Status.FINISHED, 2)


def test_a_live_workers_run_is_left_alone(run, worker):
    assert after_a_sweep(run, worker, status=Status.RUNNING, heartbeat_at=timezone.now()).status == Status.RUNNING


def test_a_run_that_keeps_losing_its_worker_is_given_up(run, worker):
    run = after_a_sweep(run, worker, status=Status.RUNNING, attempts=jobs.MOST_ATTEMPTS, heartbeat_at=LONG_AGO)
    assert (run.status, run.failure) == (Status.FAILED, "worker_lost")


def test_a_cancelled_run_whose_worker_died_stays_cancelled(run, worker):
    run = after_a_sweep(run, worker, status=Status.RUNNING, halt="cancel", heartbeat_at=LONG_AGO)
    assert run.status == Status.CANCELLED


def test_a_lost_message_is_sent_again_but_not_too_soon(run, worker):
    assert after_a_sweep(run, worker, sent_at=timezone.now()).status == Status.QUEUED
    assert after_a_sweep(run, worker, sent_at=LONG_AGO).status == Status.FINISHED


def test_work_accepted_while_the_broker_was_down_starts_when_it_is_back(worker, store, group, monkeypatch):
    with monkeypatch.context() as outage:
        outage.setattr(broker, "send", lambda *_: False)
        runs.start(group, group.layout, None, CHEAP)
        batches.start(store, None, options=CHEAP)

    sweep()
    worker.drain()

    assert list(Run.objects.values_list("status", flat=True)) == [Status.FINISHED] * 2


def test_only_catalog_snapshots_that_nothing_needs_are_dropped(run, group):
    for _ in range(2):
        revisions.catalog_changed(group.catalog)
        snapshots.capture(group, group.layout)
    CatalogSnapshot.objects.update(created_at=LONG_AGO)

    sweep()

    assert sorted(CatalogSnapshot.objects.values_list("revision", flat=True)) == [0, 2]
