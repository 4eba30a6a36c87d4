import numpy as np
import pytest
from hypothesis import given, settings

from solvers import History, NoPlanExists, Rule
from solvers.conflicts import conflicts
from solvers.control import Control
from solvers.exact import solve_exactly
from tests.solvers.problems import OPTIONS, plan_of, problems, random_problem, tiny, two_friends


def pin(product, slot, shopper=None):
    return Rule("pin", product, shopper=shopper, slot=slot)


def only(category, slot, shopper=None):
    return Rule("only", category=category, shopper=shopper, slot=slot)


def crowd(shoppers=4, products=4, **given):
    return tiny(np.full((shoppers, products), 0.5), **given)


def history(*walks, reached):
    return History(plan_of(*walks), np.array(reached))


IMPOSSIBLE = {
    "a small catalog": (crowd(products=2, slots=3), ["everyone", "2 products", "3 slots", "Add"]),
    "sold out": (crowd(stock=[0, 0, -1, 4]), ["1 product can", "3 products out of stock"]),
    "a thin category": (
        crowd(slots=3, categories="abbb", rules=[only("a", 0), only("a", 2)]),
        ["2 slots (s0 and s2)", "“only the category a for everyone at s2”"],
    ),
    "an unknown category": (crowd(rules=[only("hats", 1)]), ["0 products", "(s1)", "hats"]),
    "too much hidden from one": (
        crowd(categories="abbb", rules=[Rule("hide", category="b", shopper=2)]),
        ["for Cy:", "“hide the category b from Cy at every slot”"],
    ),
    "a pin that uses up a category": (
        crowd(categories="abbb", rules=[pin(0, 0, 1), only("a", 1)]),
        ["for Ben:", "pin p0 for Ben at s0", "only the category a"],
    ),
    "two pins on a slot": (crowd(rules=[pin(0, 0), pin(1, 0)]), ["pin p0 for everyone", "pin p1", "one primary view"]),
    "a product pinned twice": (crowd(rules=[pin(0, 0), pin(0, 1, 3)]), ["pin p0 for Di at s1", "twice"]),
    "a hidden pin": (crowd(rules=[pin(0, 0), Rule("hide", 0, shopper=1)]), ["pin p0", "hide p0 from Ben"]),
    "a sold-out pin": (crowd(stock=[0, 1, 1, 1], rules=[pin(0, 0)]), ["pin p0", "out of stock", "Restock"]),
    "a pin of capacity 0": (crowd(capacities=[0, 9, 9, 9], rules=[pin(0, 0, 0)]), ["capacity of p0 (0)"]),
    "a pin outside only": (crowd(categories="abbb", rules=[pin(0, 0), only("b", None)]), ["pin p0", "only the"]),
    "a pin above the size cap": (crowd(max_subgroup_size=3, rules=[pin(0, 0)]), ["size cap of 3", "Raise that to 4"]),
    "pins above a capacity": (
        crowd(capacities=[1, 9, 9, 9], rules=[pin(0, 0, 0), pin(0, 0, 1)]),
        ["for Ann", "for Ben", "capacity of p0 (1)"],
    ),
    "too few places": (crowd(products=3, max_subgroup_size=1), ["s0 and s1", "3 places for 4 shoppers", "cap of 1"]),
    "too few places for some": (
        crowd(categories="abbb", capacities=[1, 9, 9, 9], rules=[only("a", 0, 0), only("a", 0, 2)]),
        ["1 place for 2 shoppers (Ann and Cy)", "capacities"],
    ),
    "too few places over the walk": (crowd(products=2, capacities=[1, 9]), ["8 views", "can fill 6"]),
    "pins that part friends": (
        two_friends(slots=3, max_subgroup_changes=0, rules=[pin(0, 0), pin(1, 2, 0), pin(2, 2, 1)]),
        ["pin p0", "pin p1", "pin p2", "at least 1 time", "Raise the cap to 1"],
    ),
    "a pin that a friend cannot follow": (
        two_friends(max_subgroup_changes=0, rules=[pin(0, 0), pin(1, 1, 0), Rule("hide", 1, shopper=1)]),
        ["pin p1 for Ann", "subgroup changes (0)"],
    ),
    "a pin already seen": (
        two_friends(rules=[pin(0, 1)], history=history([0, None], [1, None], reached=[1, 1])),
        ["already been seen by Ann"],
    ),
}

POSSIBLE = {
    "just enough products": crowd(products=3, slots=3),
    "just enough places": crowd(max_subgroup_size=1),
    "a pin said twice": crowd(max_subgroup_size=4, rules=[pin(0, 0), pin(0, 0), pin(0, 0, 1)]),
    "different pins for different shoppers": crowd(rules=[pin(0, 0, 0), pin(1, 0, 1), pin(0, 1, 1)]),
    "only rules that add up": crowd(categories="abcc", rules=[only("a", None), only("b", None)]),
    "a group view that keeps friends together": two_friends(
        max_views=2, max_subgroup_changes=0, rules=[pin(0, 0), pin(1, 1, 0), pin(2, 1, 1)]
    ),
    "conflicts that lie behind": two_friends(
        stock=[0, 0, 0, 1], rules=[pin(0, 0), pin(1, 0)], history=history([0, None], [1, None], reached=[1, 1])
    ),
}


@pytest.mark.parametrize(("problem", "words"), IMPOSSIBLE.values(), ids=IMPOSSIBLE)
def test_an_impossible_request_gets_one_message_that_names_its_cause(problem, words):
    (message,) = conflicts(problem)
    assert [word for word in words if word not in message] == [], message
    with pytest.raises(NoPlanExists):
        solve_exactly(problem, Control())


@pytest.mark.parametrize("problem", POSSIBLE.values(), ids=POSSIBLE)
def test_a_tight_request_raises_no_alarm(problem):
    assert conflicts(problem) == []
    assert solve_exactly(problem, Control()).proved


def test_separate_conflicts_are_all_reported():
    problem = crowd(slots=3, stock=[0, 1, 1, 1], rules=[pin(0, 0), pin(1, 1), pin(2, 1), only("hats", 2)])
    assert len(conflicts(problem)) == 3


def test_a_conflict_of_many_shoppers_is_said_briefly():
    rules = [Rule("hide", shopper % 2, shopper=shopper) for shopper in range(200)]
    (message,) = conflicts(crowd(shoppers=300, products=2, rules=rules))
    assert "196 more" in message
    assert len(message) < 500


def test_a_large_catalog_is_not_cut_so_short_that_places_run_out():
    assert conflicts(random_problem(0, ["capacity", "stock"], shoppers=30, products=400, slots=5)) == []


@settings(max_examples=150, derandomize=True, deadline=None, database=None)
@given(problems(OPTIONS, products=4))
def test_there_is_never_a_false_alarm(problem):
    if conflicts(problem):
        with pytest.raises(NoPlanExists):
            solve_exactly(problem, Control())
