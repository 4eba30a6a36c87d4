"""The bound is never below the best score, whatever the options and wherever the work stops."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from scipy.sparse import csr_array

from solvers import History, PlanningError, Rule, score
from solvers.control import Control
from solvers.exact import solve_exactly
from solvers.plan import empty_plan
from solvers.relaxation import column_generation, configuration_lp, levels, pricing, relax, subgroup_terms
from tests.solvers.problems import OPTIONS, brute_force, plan_of, random_problem, tiny, two_friends


def some_options(seed):
    rng = np.random.default_rng(seed)
    share = rng.choice([0.2, 0.5])
    return [option for option in OPTIONS if rng.random() < share]


def stop_after(checks):
    asked = itertools.count()
    return Control(stop=lambda: next(asked) >= checks)


def bounds(problem, monkeypatch):
    """In full, stopped at once, re-planned, and with too few candidates and iterations to get far."""
    nothing = empty_plan(len(problem.shoppers), len(problem.slots))
    found = [relax(problem, Control()), relax(problem, stop_after(0)), relax(problem, Control(), nothing)]
    with monkeypatch.context() as patch:
        patch.setattr(pricing, "_LISTED_PER_VIEW", 1)
        patch.setattr(pricing, "_SPARE_PLACES", 1)
        patch.setattr(levels, "MOST_WEIGHTS", 2)
        patch.setitem(column_generation._SCHEDULES, "quick", column_generation.Schedule((3, 20), 0, 0.0, 3))
        found.append(relax(problem, Control(effort="quick")))
    return [relaxation.bound for relaxation in found]


def optimum(problem):
    try:
        return score(problem, solve_exactly(problem, Control()).plan)
    except PlanningError:
        return -np.inf


@pytest.mark.parametrize("option", OPTIONS)
def test_no_plan_found_by_brute_force_beats_the_bound(option, monkeypatch):
    for seed in range(2):
        problem = random_problem(seed, [option, "weights"], shoppers=2 if option == "views" else 3, products=3, slots=2)
        best = brute_force(problem)
        assert best is None or min(bounds(problem, monkeypatch)) >= best


@pytest.mark.parametrize("seed", range(60))
def test_the_bound_holds_under_any_mix_of_options(seed, monkeypatch):
    problem = random_problem(seed, some_options(seed), shoppers=2 + seed % 3, products=7, slots=1 + seed // 3 % 3)
    found = bounds(problem, monkeypatch)
    assert np.isfinite(found).all()
    assert min(found) >= optimum(problem)


LIMITS = {
    "subgroups": (["size_cap"], ["crowd", "teleport", "capacity", "views", "rules", "negative", "social", "history"]),
    "crowds": (["crowd"], ["teleport", "rules", "negative", "social", "history"]),
    "nesting": (["change_cap"], ["teleport", "rules", "negative", "social", "group_social", "stock"]),
    "nested subgroups": (["change_cap", "size_cap"], ["crowd", "teleport", "rules", "negative"]),
    "sections": (["sections"], ["families", "counts", "rules", "views", "history", "negative", "teleport"]),
    "quotas": (["families", "counts"], ["rules", "views", "history", "negative", "size_cap"]),
}


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize(("always", "sometimes"), LIMITS.values(), ids=LIMITS)
def test_each_limits_own_bound_holds_against_the_integer_program(always, sometimes, seed, monkeypatch):
    rng = np.random.default_rng(seed)
    options = ["values", "weights", *always, *(option for option in sometimes if rng.random() < 0.3)]
    problem = random_problem(seed, options, shoppers=4, products=8, slots=2 + seed % 2)
    monkeypatch.setattr(configuration_lp, "_MOST_VARIABLES", 0)
    best = optimum(problem)
    assert min(bounds(problem, monkeypatch)) >= best
    monkeypatch.setattr(subgroup_terms, "_MOST_SHOPPERS", 0)
    assert relax(problem, Control()).bound >= best


def test_the_bound_holds_and_falls_wherever_the_work_stops():
    problem = random_problem(3, ["values", "weights", "teleport", "size_cap"], shoppers=4, products=12)
    found = [relax(problem, stop_after(checks)).bound for checks in range(4, 24, 4)]
    assert found == sorted(found, reverse=True)
    assert found[0] > found[-1] >= optimum(problem)


def test_a_product_that_no_one_would_choose_alone_is_found_by_pricing():
    """It is not among the first candidates of the two who do not like it, and yet the best plan shows it to all."""
    tastes = np.zeros((3, 31))
    tastes[0, 30], tastes[1, :15], tastes[2, 15:30] = 1.0, 0.6, 0.6
    problem = tiny(tastes, slots=1, friendships={(1, 0): 1.0, (2, 0): 1.0})
    relaxation = relax(problem, Control())
    assert relaxation.bound == pytest.approx(1.5)
    assert relaxation.fractions[relaxation.products == 30, 0] == pytest.approx([1, 1, 1], abs=0.01)


def test_teleport_is_paid_at_the_viewers_own_slot_weight():
    """Ben is pinned to p0 at the light slot, so Ann can only gain from him by teleport, at the heavy one."""
    rules = [Rule("pin", 0, shopper=1, slot=1)]
    given = {"slot_weights": [9, 1], "teleport_discount": 0.5, "friendships": {(0, 1): 1.0}, "rules": rules}
    problem = tiny([[0, 0], [1, 0]], social_weight=1, **given)
    assert relax(problem, Control(effort="quick")).bound == pytest.approx(9 * 0.5)


def test_losses_that_cannot_be_avoided_lower_the_bound():
    problem = tiny([[1.0, 0.5, 0.2]], values=[-1, -1, -1], social_weight=0)
    assert relax(problem, Control()).bound == pytest.approx(-0.7, abs=1e-3)


def test_a_walk_that_is_over_is_bounded_by_its_own_score():
    plan = plan_of([0, 1], [0, 2], [0, 1])
    problem = tiny(np.full((3, 3), 0.5), friends=[(0, 1), (0, 2), (1, 2)], crowd_factors=[1, 0.4], values=[3, -1, 2])
    over = replace(problem, history=History(plan, np.array([2, 2, 2])))
    assert relax(over, Control()).bound == pytest.approx(score(problem, plan))


def test_a_history_that_shows_a_product_twice_is_still_covered():
    plan = plan_of([2, 2], [2, 0])
    problem = two_friends(teleport_discount=0.5, history=History(plan, np.array([2, 1])))
    assert relax(problem, Control()).bound >= score(problem, plan)


@pytest.mark.parametrize("currency", [1e-30, 1e30])
def test_the_bound_does_not_depend_on_the_currency(currency):
    problem = random_problem(1, ["values", "weights"], shoppers=6, products=30)
    converted = replace(problem, values=problem.values * currency)
    assert relax(converted, Control()).bound / currency == pytest.approx(relax(problem, Control()).bound, rel=1e-4)


@pytest.mark.parametrize("given", [{"slot_weights": [0, 0]}, {"values": [0] * 4}, {"preferences": csr_array((2, 4))}])
def test_a_problem_with_nothing_to_earn_has_a_bound_of_zero(given):
    assert relax(replace(two_friends(teleport_discount=0.5), **given), Control()).bound == 0
