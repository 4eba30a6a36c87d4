import pytest

from configurator.models import Batch, Status
from configurator.services import overview
from configurator.services.planning import publishing
from configurator.services.reports.figures import figures
from configurator.services.setup import layouts, products
from configurator.tables.rows import SlotRow
from tests import shops
from tests.edits import planned


def reprice(group):
    products.update(group.catalog.products.first(), None, price=99)


def plans_of(group):
    return overview.standings(group.store, [group])[0].plans


def test_the_published_plan_stands_before_a_later_one(owner, group):
    first = planned(group)
    assert [(plan.run, plan.is_published) for plan in plans_of(group)] == [(first, False)]
    publishing.publish(first, owner)
    later = planned(group)
    assert [(plan.run, plan.is_published, plan.successor) for plan in plans_of(group)] == [(first, True, later)]


def test_a_what_if_never_stands_for_the_group(store, group):
    earnest = planned(group)
    planned(group, batch=store.batches.create(name="What if", kind=Batch.Kind.SWEEP))
    assert [(plan.run, plan.successor) for plan in plans_of(group)] == [(earnest, None)]


def test_an_out_of_date_plan_says_what_changed(owner, group):
    planned(group)
    assert plans_of(group)[0].changed == []
    reprice(group)
    layouts.apply_preset(group.layout, owner, "flat")
    assert plans_of(group)[0].changed == ["catalog", "layout"]


@pytest.mark.parametrize(
    ("status", "waits"),
    [(Status.QUEUED, False), (Status.FINISHED, False), (Status.FAILED, True), (Status.CANCELLED, True)],
)
def test_a_plan_waits_to_be_made_again_until_a_successor_is_on_its_way(store, owner, group, status, waits):
    published = publishing.publish(planned(group), owner).run
    reprice(group)
    planned(group, status=status)
    assert list(overview.to_plan_again(store)) == ([published] if waits else [])


def test_the_total_counts_each_published_group_once_in_its_usual_layout(store, owner, group):
    usual, others = planned(group), planned(shops.stock(store, "Others", seed=1))
    elsewhere = planned(group, layouts.create(store, owner, "Pop-up", [SlotRow("table")]))
    planned(shops.stock(store, "Unpublished", seed=2))
    for run in (usual, others, elsewhere):
        publishing.publish(run, owner)
    (total,) = overview.totals(store, overview.published_plans(store))
    assert (total.label, total.groups) == ("Expected profit", 2)
    assert total.amount == pytest.approx(figures(usual).low + figures(others).low)


def test_the_first_steps_are_ticked_off_and_end_with_the_first_plan(store):
    assert not any(overview.first_steps(store).values())
    group = shops.stock(store)
    assert [step for step, done in overview.first_steps(store).items() if not done] == ["plan"]
    planned(group)
    assert overview.first_steps(store) == {}
