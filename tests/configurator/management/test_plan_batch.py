import csv

import pytest
from django.core.management import CommandError, call_command

from configurator.management.commands import plan_batch
from configurator.models import Batch, Status
from configurator.services.planning import batches


def test_it_waits_for_the_grid_and_writes_the_results(worker, store, group, tmp_path, monkeypatch):
    monkeypatch.setattr(plan_batch, "sleep", lambda seconds: worker.drain())
    grid = ["--method=personal", "--method=group", '--settings-json={"social_weight": 0.1}']

    call_command("plan_batch", store.name, *grid, f"--out={tmp_path / 'results.csv'}")

    rows = csv.DictReader((tmp_path / "results.csv").read_text("utf-8-sig").splitlines())
    assert [(row["method"], row["social_weight"], row["status"]) for row in rows] == [
        ("personal", "0.1", "finished"),
        ("group", "0.1", "finished"),
    ]


def test_it_cancels_a_batch(store, group):
    batch = batches.start(store, None)
    call_command("plan_batch", str(store.pk), f"--cancel={batch.pk}")
    assert batches.progress(batch).status == Status.CANCELLED


def test_a_misspelt_group_starts_nothing(store, group):
    with pytest.raises(CommandError, match="no group named “Regular”"):
        call_command("plan_batch", store.name, "--group=Regular")
    assert not Batch.objects.exists()
