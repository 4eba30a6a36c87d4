"""Sections, the family cap and count rules: what they mean, and what is said when they cannot hold."""

import numpy as np
import pytest

from solvers import EMPTY, METHODS, History, InvalidProblem, NoPlanExists, Rule, solve, violations
from solvers.analysis import explain
from solvers.live import relaxed_minimums, repair
from tests.solvers.problems import brute_force, plan_of, random_problem, tiny

LIKES = [[1.0, 0.9, 0.8, 0.3, 0.2, 0.1]]
SHOP = {
    "categories": ["Tents", "Lamps", "Tents", "Lamps", "Tents > Small", "Tentsy"],
    "families": ["dome", "", "dome", "", "", ""],
    "brands": ["", "", "", "Acme", "Acme", ""],
}
BAY = {"sections": ["bay", "bay"], "one_category_per_section": True}


def shop(**given):
    return tiny(LIKES, **SHOP | given)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("given", "seen"),
    [
        ({"sections": ["bay", "bay"]}, {0, 1}),
        (BAY, {0, 2}),
        (BAY | {"max_per_family": 1}, {1, 3}),
        (BAY | {"rules": [Rule("pin", 1, slot=0)]}, {0, 1}),
        ({"rules": [Rule("at-least", brand="Acme", count=1)]}, {0, 3}),
        ({"rules": [Rule("at-most", category="Lamps", count=0)]}, {0, 2}),
        ({"rules": [Rule("hide", category="Tents"), Rule("hide", category="Lamps", slot=1)]}, {1, 5}),
        ({"rules": [Rule("only", brand="Acme")]}, {3, 4}),
    ],
)
def test_every_method_finds_the_best_shelf_under_a_limit(given, seen, method):
    assert set(solve(shop(**given), method=method, effort="quick").plan.ravel().tolist()) == seen


@pytest.mark.parametrize(
    ("given", "walk", "fault"),
    [
        (BAY, [0, 4], "Ann sees Tents and Tents > Small in the section bay."),
        ({"max_per_family": 1}, [0, 2], "Ann sees 2 products under the cap of 1 on the family dome."),
        ({"rules": [Rule("at-most", category="Tents", count=1)]}, [0, 4], "at most 1 of the category Tents"),
        ({"rules": [Rule("at-least", brand="Acme", count=1)]}, [0, 1], "Ann sees 0 products under the rule"),
    ],
)
def test_a_broken_limit_is_named(given, walk, fault):
    (found,) = violations(shop(**given), plan_of(walk))
    assert fault in found


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"rules": [Rule("at-least", brand="Acme", count=3)]}, "at least 3 of the brand Acme.* at most 2 can"),
        ({"rules": [Rule("at-least", brand="Acme", count=2), Rule("at-most", 3, count=0)]}, "at most 0 of p3"),
        ({"rules": [Rule("at-least", brand="Acme", count=2), Rule("at-least", 0, count=1)]}, "need 3 more products"),
        ({"max_per_family": 1, "rules": [Rule("pin", 0, slot=0), Rule("pin", 2, slot=1)]}, "pin p0.* family dome"),
        ({"max_per_family": 1, "families": ["dome"] * 6}, "only 1 product can be shown at 2 slots"),
        (BAY | {"max_per_family": 1, "stock": [1, 0, 1, 1, 1, 1]}, "no one category can fill the 2 slots .* bay"),
        (BAY | {"slots": 6, "sections": list("aabbcc")}, "only 2 of the 3 sections"),
    ],
)
def test_a_conflict_is_named_before_solving(given, message):
    with pytest.raises(NoPlanExists, match=message):
        solve(shop(**given), stop=lambda: pytest.fail("Solving began."))


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"capacities": [9, 2, 2, 2, 2, 2]}, "must part at least 3 times"),
        (
            {"rules": [Rule("only", category="Lamps", shopper=0, slot=2), Rule("hide", category="Lamps", shopper=1)]},
            "s2",
        ),
    ],
)
def test_a_change_cap_that_limits_would_break_is_refused_before_solving(given, message):
    friends = [(0, 1), (0, 2), (1, 2), (0, 3), (1, 3)]
    given = given | {"rules": [Rule("pin", 0, slot=0), *given.get("rules", ())]}
    problem = tiny(LIKES * 4, slots=3, friends=friends, max_subgroup_changes=0, **SHOP, **given)
    with pytest.raises(NoPlanExists, match=f"together at s0.*{message}"):
        solve(problem, stop=lambda: pytest.fail("Solving began."))


@pytest.mark.parametrize("fields", [{}, {"count": -1}, {"count": 1.5}, {"count": 1, "slot": 0}])
def test_a_count_rule_needs_a_whole_count_and_no_slot(fields):
    with pytest.raises(InvalidProblem, match=r"count|slot"):
        Rule("at-least", brand="Acme", **fields)


@pytest.mark.parametrize("seed", range(12))
def test_the_integer_program_agrees_with_brute_force(seed):
    options = ["values", "weights", "sections", "families", "counts", "history"][: 3 + seed % 4]
    problem = random_problem(seed, options, shoppers=2, products=6, slots=2)
    if (best := brute_force(problem)) is None:
        with pytest.raises(NoPlanExists):
            solve(problem, method="exact")
    else:
        assert solve(problem, method="exact").score == pytest.approx(best)


def under_way(first, **given):
    return shop(history=History(plan_of([first, None]), np.array([1])), **given)


def test_a_section_that_is_begun_keeps_its_category_unless_that_has_run_out():
    assert solve(under_way(1, **BAY)).plan[0, 1, 0] == 3
    sold_out = under_way(1, stock=[1, 1, 1, 0, 1, 1], **BAY)
    assert repair(sold_out, plan_of([1, 3])).plan[0, 1, 0] == 0


def test_an_at_least_rule_gives_way_to_a_shortened_walk():
    rule = Rule("at-least", brand="Acme", count=2)
    joiner = under_way(EMPTY, rules=[rule])
    assert solve(joiner).plan[0, 1, 0] == 3
    assert relaxed_minimums(joiner) == [(rule, 0, 1)]
    assert relaxed_minimums(under_way(3, rules=[rule])) == []


def test_why_names_the_limit_that_keeps_a_better_product_out():
    problem = shop(max_per_family=1, rules=[Rule("at-least", brand="Acme", count=1)], **BAY)
    best, *_ = explain(problem, plan_of([1, 3]), 0, 1).alternatives
    assert best.product == 0
    assert best.obstacles == (
        "The section bay shows this shopper only Lamps.",
        "It would break the rule “at least 1 of the brand Acme for everyone”.",
    )
