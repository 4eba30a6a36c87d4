import pytest

from configurator.models import Rule
from configurator.services.errors import Refused
from configurator.services.planning import cell_rules
from configurator.services.reports import plans
from tests.plans import stored, trio


@pytest.fixture
def run(store):
    return stored(trio(store), max_subgroup_size=2)


def test_a_pin_is_for_the_slot_and_outdates_the_plan(run, owner):
    steered = cell_rules.pin_or_hide(run, owner, kind="pin", product="pan", slot="door", shopper="ann")
    rule = steered.rule
    assert (rule.product.code, rule.slot.code, rule.shopper.code, rule.group) == ("pan", "door", "ann", run.group)
    assert steered.conflicts == []
    assert plans.listed(run.store).get().out_of_date


def test_a_second_pin_on_a_cell_replaces_the_first(run, owner):
    for product in ("pan", "map"):
        cell_rules.pin_or_hide(run, owner, kind="pin", product=product, slot="door", shopper="ann")
    assert Rule.objects.get().product.code == "map"


def test_a_hide_is_for_the_whole_walk_of_this_group_alone(run, owner):
    rule = cell_rules.pin_or_hide(run, owner, kind="hide", product="tent", slot="door").rule
    assert (rule.slot, rule.shopper, rule.group) == (None, None, run.group)


def test_conflicts_are_judged_under_the_runs_own_settings(run, owner):
    (conflict,) = cell_rules.pin_or_hide(run, owner, kind="pin", product="tent", slot="door").conflicts
    assert "size cap of 2" in conflict


def test_a_product_that_is_gone_makes_no_rule(run, owner):
    run.group.catalog.products.filter(code="pan").delete()
    with pytest.raises(Refused, match="product has been removed"):
        cell_rules.pin_or_hide(run, owner, kind="hide", product="pan", slot="door")
    assert not Rule.objects.exists()
