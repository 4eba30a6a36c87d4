from datetime import timedelta

import pytest

import solvers
from configurator.models import Visit
from configurator.services import housekeeping
from tests.visits import started

POOR = {"ann": "lamp map", "bo": "mug map", "cy": "lamp map"}  # Ann and Bo would do far better with the tent


@pytest.fixture
def live(worker, campers):
    live = started(campers, POOR)
    live.report("left", "cy")
    return live


@pytest.fixture
def meanwhile(monkeypatch):
    """Has something happen in the middle of the next re-plan."""
    solve = solvers.solve

    def arrange(happen):
        def interrupted(*arguments, **options):
            monkeypatch.setattr(solvers, "solve", solve)
            happen()
            return solve(*arguments, **options)

        monkeypatch.setattr(solvers, "solve", interrupted)

    return arrange


def test_a_replan_improves_what_lies_beyond_the_next_slot(live, worker):
    assert live.now.visit.is_replanning

    worker.drain()

    assert (live.walk("ann"), live.walk("bo")) == ("lamp tent", "mug tent")
    assert (live.now.visit.replans, live.now.visit.is_replanning) == (1, False)


def test_shelves_that_cannot_be_bettered_keep_their_version(worker, campers):
    live = started(campers)
    live.report("left", "cy")
    worker.drain()
    assert [live.now.shelf(code).version for code in ("ann", "bo")] == [1, 1]


def test_a_shopper_who_outwalks_the_search_keeps_what_they_reached(live, worker, meanwhile):
    meanwhile(lambda: live.report("reached", "ann", "middle"))
    worker.drain()
    assert (live.walk("ann"), live.walk("bo")) == ("lamp map", "mug tent")


def test_a_product_that_sells_out_during_the_search_is_not_shown(live, worker, meanwhile):
    meanwhile(lambda: live.sell_out("tent"))
    worker.drain()
    assert "tent" not in live.walk("ann") + live.walk("bo")


def test_someone_who_joins_during_the_search_gets_a_replan_of_their_own(live, worker, meanwhile):
    meanwhile(lambda: live.report("joined", "di", friends=("ann",)))
    worker.drain()
    assert (live.walk("di").split()[-1], live.now.visit.is_replanning) == ("tent", False)


def test_a_search_that_fails_leaves_the_plan_as_it_was(live, worker, meanwhile, caplog):
    meanwhile(lambda: 1 / 0)
    worker.drain()
    assert (live.walk("ann"), live.now.visit.is_replanning) == ("lamp map", False)
    assert "keeps its plan" in caplog.text


@pytest.mark.parametrize("lost", ["message", "worker"])
def test_the_sweep_recovers_a_lost_replan(live, worker, lost):
    worker.messages.clear()
    if lost == "worker":
        Visit.objects.update(wants_replan=False, claimed_at=live.visit.created_at)
    housekeeping.sweep()
    assert not worker.messages

    housekeeping.sweep(silence=timedelta(microseconds=1))
    worker.drain()

    assert live.walk("ann") == "lamp tent"
