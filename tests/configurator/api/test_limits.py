import pytest

from configurator.api import parsers
from configurator.models import Run
from configurator.services import limits, snapshots
from tests.api import faults


@pytest.mark.parametrize(
    ("limit", "status", "field", "words"),
    [
        ("MOST_SHOPPERS_IN_A_GROUP", 400, "group", "4 shoppers"),
        ("MOST_SLOTS_IN_A_LAYOUT", 400, "layout", "3 slots"),
        ("MOST_PRODUCTS_IN_A_CATALOG", 400, "group", "8 products"),
        ("MOST_VIEWS_IN_A_PLAN", 409, None, "12 views"),
    ],
)
def test_too_large_a_problem_is_refused_unread(api, group, monkeypatch, limit, status, field, words):
    monkeypatch.setattr(limits, limit, 2)
    monkeypatch.delattr(snapshots, "capture")
    (error,) = api.post("runs/", status, group=group.pk)["errors"]
    assert error["field"] == field
    assert words in error["message"]
    assert "the limit is 2" in error["message"]


def test_too_large_or_long_a_batch_starts_nothing(api, group):
    too_long = api.post("batches/", 400, time_limit=limits.LONGEST_RUN_SECONDS + 1)
    too_many = api.post("batches/", 409, settings=[{}] * 400, methods=["auto"] * 400)
    assert faults(too_long) == [("max_value", "time_limit")]
    assert "160,000 runs" in too_many["errors"][0]["message"]
    assert not Run.objects.exists()


def test_batches_share_the_throttle_on_runs(api, group, settings):
    settings.RUNS_PER_MINUTE = 1
    api.post("runs/", 202, group=group.pk)
    assert faults(api.post("batches/", 429)) == [("throttled", None)]


def test_too_large_a_body_is_refused(api, monkeypatch):
    monkeypatch.setattr(parsers, "MOST_JSON_BYTES", 20)
    assert faults(api.post("catalogs/", 413, name="x" * 20)) == [("too_large", None)]
