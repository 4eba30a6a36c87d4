"""What rounding and search are handed, and what the caller is told on the way."""

from dataclasses import replace

import numpy as np
import pytest

from solvers import History, Rule
from solvers.control import Control
from solvers.relaxation import relax
from tests.solvers.problems import plan_of, random_problem, two_friends


def filled(relaxation):
    """Shoppers by levels."""
    return np.add.reduceat(relaxation.fractions, relaxation.starts[:-1])


@pytest.mark.parametrize("weights", [[1] * 10, [1, 3, 9, 3, 1] * 2, range(1, 11)])
@pytest.mark.parametrize("stop", [None, lambda: True])
def test_fractions_fill_each_level_and_show_no_product_twice(weights, stop):
    problem = replace(random_problem(0, ["values"], shoppers=5, products=50, slots=10), slot_weights=list(weights))
    relaxation = relax(problem, Control(stop=stop))
    assert filled(relaxation) == pytest.approx(np.tile(relaxation.level_sizes, (5, 1)), abs=0.05)
    assert relaxation.fractions.min() >= 0
    assert relaxation.fractions.sum(axis=1).max() <= 1 + 1e-6
    assert all((np.diff(relaxation.candidates(shopper)) > 0).all() for shopper in range(5))


def test_the_heaviest_level_comes_first_and_gets_the_best_product():
    relaxation = relax(two_friends(slot_weights=[1, 5], social_weight=0), Control())
    assert relaxation.slot_levels.tolist() == [1, 0]
    assert relaxation.fractions[(relaxation.shoppers == 0) & (relaxation.products == 0), 0] == pytest.approx(1)


def test_a_pin_is_a_whole_view():
    relaxation = relax(two_friends(slot_weights=[1, 5], rules=[Rule("pin", 3, shopper=0, slot=0)]), Control())
    assert relaxation.fractions[(relaxation.shoppers == 0) & (relaxation.products == 3)].tolist() == [[0, 1]]
    assert filled(relaxation) == pytest.approx(np.ones((2, 2)), abs=0.01)


def test_fractions_cover_only_what_lies_ahead():
    relaxation = relax(two_friends(history=History(plan_of([0, None], [None, None]), np.array([1, 0]))), Control())
    assert filled(relaxation)[:, 0] == pytest.approx([1, 2], abs=0.01)
    assert not relaxation.fractions[(relaxation.shoppers == 0) & (relaxation.products == 0)].any()


def test_a_start_keeps_its_products_among_the_candidates():
    problem = random_problem(0, shoppers=2, products=200, slots=2)
    disliked = np.flatnonzero(problem.preferences.sum(axis=0) == 0)[0]
    assert disliked not in relax(problem, Control()).candidates(0)
    assert disliked in relax(problem, Control(), plan_of([disliked, None], [None, None])).candidates(0)


def test_the_bound_is_reported_as_it_falls():
    reports = []
    problem = random_problem(0, ["weights", "size_cap"], shoppers=12, products=60, slots=4)
    relaxation = relax(problem, Control(on_progress=reports.append))
    assert reports[0].bound > reports[-1].bound == relaxation.bound


def test_the_result_depends_on_neither_the_seed_nor_the_cores():
    problem = random_problem(0, ["weights", "teleport", "crowd"], shoppers=8, products=40, slots=4)
    first, second = relax(problem, Control(seed=1, cores=1)), relax(problem, Control(seed=2, cores=2))
    assert first.bound == second.bound
    assert np.array_equal(first.fractions, second.fractions)
