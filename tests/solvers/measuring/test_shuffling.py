from contextlib import suppress

import numpy as np
import pytest

import solvers
from solvers import EMPTY
from solvers.measuring import Swap, intact, shuffle, shuffling_cost, unshuffled, utilities
from tests.solvers.problems import OPTIONS, plan_of, random_problem, tiny


def test_it_breaks_no_constraint_and_can_be_undone():
    shuffled_under = set()
    for seed in range(120):
        random = np.random.default_rng(seed)
        options = random.choice(OPTIONS, 4, replace=False).tolist()
        problem = random_problem(seed, options, products=24, slots=6)
        with suppress(solvers.PlanningError):
            plan = solvers.solve(problem, effort="quick").plan
            shuffled, swaps = shuffle(problem, plan, 0.5, random)

            assert solvers.violations(problem, shuffled) == [], options
            assert (shuffled != plan).sum() == 2 * len(swaps)
            assert (unshuffled(shuffled, intact(shuffled, swaps)) == plan).all()
            shuffled_under |= set(options if swaps else ())
    assert shuffled_under == set(OPTIONS)


def test_the_share_is_met_on_average_and_costs_company():
    problem = tiny(np.ones((2, 5)), slots=5, friendships={(0, 1): 1.0, (1, 0): 1.0})
    plan = plan_of(range(5), range(5))
    random = np.random.default_rng(0)
    cells = [2 * len(shuffle(problem, plan, 0.2, random)[1]) for _ in range(1_000)]
    assert np.mean(cells) == pytest.approx(2, abs=0.2)
    assert shuffling_cost(problem, plan, 0.4).lost > 0 == shuffling_cost(problem, plan, 0).lost


def test_planned_company_is_what_the_product_would_have_had():
    problem = tiny([[0.2, 0.4, 0.6], [0.5, 0.3, 0.1]], slots=3, friendships={(0, 1): 0.5})
    seen = plan_of([1, 0, 2], [0, 1, 2])
    seen[1, 2] = EMPTY

    rows = list(utilities(problem, seen, [Swap(0, 0, 1, 1, 0)]))

    assert [row[4:] for row in rows] == [
        (0, True, 0.4, 0, 0.15, 0.3),
        (0, True, 0.2, 0, 0.25, 0.5),
        (0, False, 0.6, 0, 0, 0.1),
        (0, False, 0.5, 0, 0, 0.5),
        (0, False, 0.3, 0, 0, 0.3),
    ]
