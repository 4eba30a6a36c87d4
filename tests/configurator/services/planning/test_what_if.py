import pytest

from configurator.models import Batch
from configurator.services.errors import Refused
from configurator.services.planning import what_if
from tests.plans import stored, trio


def test_suggested_values_rise_and_hold_the_plans_own(store):
    suggested = what_if.suggested_values(stored(trio(store), social_weight=0.6, max_subgroup_changes=7))
    assert suggested["social_weight"] == [0, 0.25, 0.5, 0.6, 0.75, 1]
    assert suggested["max_subgroup_changes"] == [0, 7, None]
    assert suggested["max_subgroup_size"] == [1, 2, None]


def test_a_sweep_varies_one_setting_and_keeps_the_others(store, owner):
    batch = what_if.start(stored(trio(store), max_views=2), owner, "max_subgroup_size", [None, 2, 1, 2])
    assert [point.run.overrides for point in what_if.curve(batch)] == [
        {"max_views": 2, "max_subgroup_size": size} for size in (1, 2, None)
    ]


def test_the_same_plan_earns_the_same_under_the_stores_assumption_whatever_it_was_made_for(store):
    group = trio(store)
    batch = store.batches.create(name="Sweep", kind=Batch.Kind.SWEEP, swept_setting="social_weight")
    for weight in (0.0, 1.0):
        stored(group, batch=batch, social_weight=weight)
    points = what_if.curve(batch)
    assert [point.figures.low for point in points] == pytest.approx([105 * 0.025, 84 * 0.025])
    assert [point.under_store_assumption for point in points] == pytest.approx([94.5 * 0.025] * 2)


@pytest.mark.parametrize(
    ("setting", "values", "message"),
    [("seed", [], "can vary"), ("max_views", [0], "max_views must be"), ("max_subgroup_size", range(1, 99), "limit")],
)
def test_a_bad_sweep_starts_nothing(store, owner, setting, values, message):
    with pytest.raises(Refused, match=message):
        what_if.start(stored(trio(store)), owner, setting, values)
    assert not store.batches.exists()
