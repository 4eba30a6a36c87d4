from configurator.services.planning import publishing
from configurator.services.reports import comparisons
from configurator.services.reports.comparisons import Difference
from configurator.services.setup import groups, products, rules
from tests.plans import WALKS, stored, trio


def changes(found):
    return [(cell.shopper.code, cell.slot, [item.code for item in cell.second]) for cell in found.changed_cells]


def test_only_the_settings_and_cells_that_differ_are_listed(store):
    group = trio(store)
    other = stored(group, WALKS | {"bo": "mug+lamp tent", "cy": "lamp pan"}, max_views=2)
    found = comparisons.compare(stored(group), other)
    assert found.settings == [Difference("max_views", 1, 2)]
    assert changes(found) == [("bo", "door", ["mug", "lamp"]), ("cy", "middle", ["pan"])]


def test_cells_are_matched_by_code_after_a_shopper_and_a_product_have_gone(store, owner):
    group = trio(store)
    first = stored(group)
    groups.remove_members(group, owner, [store.shoppers.get(code="ann")])
    products.delete(group.catalog.products.get(code="tent"), owner)
    rules.create(group.catalog, owner, kind="hide", category="Kitchen", shopper=store.shoppers.get(code="cy"))
    found = comparisons.compare(first, stored(group, {"bo": "mug pan", "cy": "lamp map"}))
    assert (found.shared_cells, found.rules_added, found.rules_removed) == (4, 1, 0)
    assert changes(found) == [("bo", "middle", ["pan"])]


def test_the_natural_rival_is_the_plan_it_came_from_then_the_published_then_the_latest(store, owner):
    group = trio(store)
    run = stored(group)
    assert comparisons.default_comparison(run) is None
    origin, published, latest = (stored(group) for _ in range(3))
    assert comparisons.default_comparison(run) == latest
    publishing.publish(published, owner)
    assert comparisons.default_comparison(run) == published
    run.start = origin
    assert comparisons.default_comparison(run) == origin
