import pytest
from django.db import OperationalError

from configurator.models import RunPlan
from configurator.services.workers import outages
from tests.shops import planned


def test_a_plan_whose_saving_is_cut_short_is_saved_again_and_not_solved_again(worker, group, monkeypatch):
    def save_then_fail(plan, **options):
        monkeypatch.undo()
        plan.save(**options)
        raise OperationalError

    monkeypatch.setattr(RunPlan, "save", save_then_fail)
    run = planned(group, method="personal")
    assert (run.status, run.attempts, RunPlan.objects.count()) == ("finished", 1, 1)


def test_an_error_that_is_no_outage_is_soon_raised(transactional_db, store):
    def fill_the_disk():
        store.refresh_from_db()
        raise OperationalError("disk full")

    with pytest.raises(OperationalError, match="disk full"):
        outages.retrying(fill_the_disk)
