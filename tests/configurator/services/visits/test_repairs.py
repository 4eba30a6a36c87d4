"""What gives way when an event leaves no plan within the rules."""

import pytest

import solvers
from tests import shops
from tests.visits import add_rule, started


def test_a_pin_of_a_product_that_sells_out_is_dropped(worker, campers):
    add_rule(campers, "pin", product="tent", slot="middle", shopper="ann")
    live = started(campers)

    live.sell_out("tent")
    worker.drain()

    assert "tent" not in live.walk("ann")
    assert [notice.message for notice in live.now.notices] == [
        "The pin of Tent at middle gave way for Ann: it sold out."
    ]


def test_a_pin_for_everyone_binds_a_joiner_while_there_is_room(campers):
    add_rule(campers, "pin", product="map", slot="middle")
    live = started(campers, {"ann": "lamp map", "bo": "mug map", "cy": "lamp map"}, max_subgroup_size=4)

    live.report("joined", "di")
    live.report("joined", "ed")

    assert [live.walk(code).endswith("map") for code in ("ann", "bo", "cy", "di", "ed")] == [True] * 4 + [False]
    assert live.given_way() == [("pin", "full")]


def test_a_slot_whose_category_has_sold_out_takes_another(campers):
    add_rule(campers, "only", category="Camp", slot="middle")
    live = started(campers, {"ann": "mug tent", "bo": "mug tent", "cy": "map lamp"})

    live.sell_out("tent")
    assert (live.walk("ann"), live.given_way()) == ("mug lamp", [])

    live.sell_out("lamp")
    assert (live.walk("ann"), live.given_way()) == ("mug pan", [("only", "sold_out")])


def test_the_cap_on_changes_rises_in_the_open_when_friends_must_part(campers):
    live = started(campers, {"ann": "mug tent", "bo": "mug tent", "cy": "lamp map"}, max_subgroup_changes=0)
    live.report("reached", "ann", "middle")
    live.report("reached", "bo", "door")

    live.sell_out("tent")

    assert [notice.message for notice in live.now.notices] == [
        "The cap on subgroup changes rose to 1: no plan was found within it."
    ]


def test_the_cap_on_changes_holds_where_friends_can_stay_together(campers):
    live = started(campers, {"ann": "mug tent", "bo": "mug tent", "cy": "lamp map"}, max_subgroup_changes=0)
    for shopper in ("ann", "bo"):
        live.report("reached", shopper, "door")

    live.sell_out("tent")

    assert (live.walk("ann"), live.given_way()) == (live.walk("bo"), [])


@pytest.mark.parametrize("hidden", [None, "pan"])
def test_a_walk_ends_rather_than_show_a_gap_a_repeat_or_what_is_hidden(campers, hidden):
    if hidden:
        add_rule(campers, "hide", product=hidden)
    live = started(campers, inside=["ann"])
    live.report("reached", "ann", "door")

    live.sell_out("tent", "mug", "map", *([] if hidden else ["pan"]))

    assert (live.walk("ann"), live.now.shelf("ann").presence) == ("lamp", "left")
    assert live.given_way() == [("walk", "sold_out")]


def test_under_a_cap_a_subgroup_changes_product_as_one_and_a_joiner_parts_nobody(store):
    live = started(shops.stock(store, shoppers=8, products=40, slots=30), None, max_subgroup_changes=0)
    live.report("reached", "s0", "a9")
    before = live.walk("s1").split()

    live.sell_out(before[20])
    live.report("joined", "guest", friends=("s0", "s1"))

    assert [slot for slot, product in enumerate(live.walk("s1").split()) if product != before[slot]] == [20]
    assert (live.walk("s0"), live.given_way()) == (live.walk("s7"), [])
    assert len(live.walk("guest").split()) == 30


@pytest.mark.parametrize("has_time", [True, False])
def test_a_parting_that_a_sell_out_forces_is_paid_for_by_keeping_others_together(store, monkeypatch, has_time):
    if not has_time:
        monkeypatch.setattr("solvers.live.repairs._MOST_CPU_SECONDS", -1)
    group = shops.stock(store, shoppers=3, products=12, slots=3)
    live = started(group, {"s0": "p0 p1 p2", "s1": "p0 p1 p2", "s2": "p3 p1 p4"}, max_subgroup_changes=2)
    live.report("reached", "s0", "a2")
    live.report("reached", "s1", "a0")

    live.sell_out("p2")

    assert live.given_way() == ([] if has_time else [("max_subgroup_changes", "no_plan")])
    assert solvers.violations(live.now.state.problem, live.now.state.plan) == []
