import numpy as np
import pytest

from solvers import EMPTY, score
from solvers.score import terms
from tests.solvers.problems import plan_of, random_problem, tiny, two_friends

TOGETHER, CROSSED = plan_of([2, 0], [2, 1]), plan_of([2, 0], [1, 2])


def host(**given):
    """Only Ann enjoys company, and only company counts: Ben, Cy and Di add 0.1, 0.2 and 0.4."""
    friendships = {(0, friend): 1.0 for friend in (1, 2, 3)}
    return tiny([[0, 0], [0.1, 0], [0.2, 0], [0.4, 0]], slots=1, friendships=friendships, social_weight=1, **given)


@pytest.mark.parametrize(("social_weight", "expected"), [(0, 2.9), (0.5, 2.0), (1, 1.1)])
def test_the_social_weight_trades_taste_against_company(social_weight, expected):
    assert score(two_friends(social_weight=social_weight), TOGETHER) == pytest.approx(expected)


def test_values_and_slot_weights_multiply():
    problem = two_friends(values=[-2, 5, 10, 1], slot_weights=[3, 0.5])
    assert score(problem, TOGETHER) == pytest.approx(3 * 10 * 1.1 + 0.5 * (-2 * 0.5 + 5 * 0.4))


def test_company_is_directed_and_is_strength_times_the_friends_taste():
    assert score(two_friends(friendships={(0, 1): 0.4}, social_weight=1), TOGETHER) == pytest.approx(0.4 * 0.5)


def test_a_stated_utility_replaces_the_default_even_when_it_is_zero():
    assert score(two_friends(social={(0, 1, 2): 0.0}, social_weight=1), TOGETHER) == pytest.approx(0.6)


def test_another_slot_counts_only_by_teleport_and_at_ones_own_weight():
    assert score(two_friends(social_weight=1), CROSSED) == 0
    problem = two_friends(social_weight=1, teleport_discount=0.5, slot_weights=[1, 10])
    assert score(problem, CROSSED) == pytest.approx(0.5 * (0.5 + 10 * 0.6))


@pytest.mark.parametrize(("present", "expected"), [(0, 0), (1, 0.1), (2, 2 * 0.3), (3, 2 * 0.7)])
def test_the_last_crowd_factor_repeats(present, expected):
    plan = plan_of(*[[0]] * (1 + present), *[[1]] * (3 - present))
    assert score(host(crowd_factors=[1, 2]), plan) == pytest.approx(expected)


def test_a_group_utility_holds_for_exactly_its_friends():
    problem = host(group_social={(0, frozenset({1, 2}), 0): 5.0})
    plans = [plan_of([0], [0], [1], [1]), plan_of([0], [0], [0], [1]), plan_of([0], [0], [0], [0])]
    assert [score(problem, plan) for plan in plans] == pytest.approx([0.1, 5, 0.7])


def test_every_view_earns_and_gives_company():
    assert score(two_friends(slots=1, max_views=2), plan_of([(0, 2)], [2], views=2)) == pytest.approx(0.5 + 1.1)


def test_empty_cells_earn_nothing():
    assert score(two_friends(), plan_of([None, 0], [None, None])) == 0.5


@pytest.mark.parametrize("seed", range(30))
def test_the_score_is_the_sum_of_the_plain_terms(seed):
    options = ("negative", "weights", "teleport", "crowd", "views")[seed % 3 :]
    problem, rng = random_problem(seed, options, shoppers=6, products=9), np.random.default_rng(seed)
    views = problem.settings.max_views
    plan = np.array([rng.permutation(9)[: 3 * views].reshape(3, views) for _ in range(6)], dtype=np.int32)
    plan[rng.random(plan.shape) < 0.15] = EMPTY
    assert score(problem, plan) == pytest.approx(sum(term.score for term in terms(problem, plan)))
