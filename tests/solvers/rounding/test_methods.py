from collections import Counter

import numpy as np
import pytest

from solvers import EMPTY, InvalidProblem, score, violations
from solvers.constraints import subgroup_changes
from solvers.control import Control
from solvers.relaxation import Relaxation, relax
from solvers.rounding import avg, avg_d
from solvers.rounding.rounder import CapStrategy, Rounder
from solvers.rounding.stages import choose_subgroups, sample_subgroups
from tests.solvers.problems import camera_shop, tiny
from tests.solvers.rounding.planted import planted

PRINTED_SOLUTION = [[1, 1, 0, 0, 1], [1, 1, 0, 1, 0], [0, 0, 1, 1, 1], [1, 0, 0, 1, 1]]
both_methods = pytest.mark.parametrize("method", [avg, avg_d])


def relaxation_of(fractions, slots):
    shoppers, products = np.shape(fractions)
    return Relaxation(
        bound=np.inf,
        slot_levels=np.zeros(slots, dtype=np.int64),
        starts=np.arange(shoppers + 1) * products,
        products=np.tile(np.arange(products, dtype=np.int32), shoppers),
        fractions=np.array(fractions, dtype=np.float32).reshape(-1, 1),
    )


def rounded(method, problem, **control):
    return method(problem, relax(problem, Control(effort="quick")), Control(**{"effort": "quick", **control}))


def crowd(**given):
    """Two circles of friends with one tie between them."""
    random = np.random.default_rng(1)
    friends = [(u, v) for u in range(10) for v in range(u) if u // 5 == v // 5 and random.random() < 0.6]
    return tiny(random.random((10, 60)) ** 4, slots=8, friends=[*friends, (4, 5)], social_weight=0.3, **given)


def test_avg_d_takes_the_papers_first_step_from_the_printed_solution():
    rounder = Rounder(camera_shop(), relaxation_of(PRINTED_SOLUTION, slots=3))
    solution = rounder.solution(seed=0)
    solution.scalars["ratio"] = 0.25
    choose_subgroups(solution, np.arange(3, dtype=np.int32), 1)
    plan = rounder.plan_of(solution)

    assert plan[:, :, 0].tolist() == [[4, EMPTY, EMPTY]] * 4
    gained = 2 * score(rounder.problem, plan)
    still_to_come = (
        2 * 2 * (solution.lp.own_lp_utility.sum() + solution.lp.link_lp_utility.sum() / 2)
    )  # two slots, doubled
    assert (gained, still_to_come) == pytest.approx((3.35, 6.97), abs=0.005)
    assert gained + still_to_come / 4 == pytest.approx(5.09, abs=0.005)


def test_avg_d_ends_with_the_papers_plan_from_the_printed_solution():
    plan = avg_d(camera_shop(), relaxation_of(PRINTED_SOLUTION, slots=3), Control(), ratio=0.25)
    assert (plan[:, :, 0] + 1).tolist() == [[5, 1, 2], [5, 1, 2], [5, 3, 2], [5, 1, 4]]


def test_draws_follow_the_papers_distribution():
    rounder = Rounder(tiny([[1, 1], [1, 1]], slots=1), relaxation_of([[0.8, 0.2], [0.3, 0.7]], slots=1))
    outcomes = Counter(tuple(rounder.round_freely(sample_subgroups, seed * 7919**3).ravel()) for seed in range(3000))
    # The first draw, out of 1.5: both see 0 (0.3), both see 1 (0.2), the first alone 0 (0.5), the second alone 1 (0.5).
    expected = {(0, 0): 0.3 + 0.5 * 0.3, (1, 1): 0.2 + 0.5 * 0.2, (0, 1): 0.5 * 0.7 + 0.5 * 0.8}
    assert {outcome: count / 3000 for outcome, count in outcomes.items()} == pytest.approx(
        {outcome: chance / 1.5 for outcome, chance in expected.items()}, abs=0.03
    )


@both_methods
@pytest.mark.parametrize("live", [False, True])
@pytest.mark.parametrize(("spare_products", "change_slack"), [(0, None), (3, None), (10, 0)])
def test_plans_are_feasible_under_any_mix_of_options(method, spare_products, change_slack, live):
    for seed in range(25):
        problem, _ = planted(seed, spare_products=spare_products, change_slack=change_slack, live=live)
        assert violations(problem, rounded(method, problem)) == []


@both_methods
def test_the_most_valuable_product_goes_to_the_heaviest_slot(method):
    problem = tiny([[0.9, 0.5, 0.4, 0.1]] * 2, slots=3, values=[1, 1, 10, 1], slot_weights=[1, 9, 3])
    assert rounded(method, problem)[:, :, 0].tolist() == [[1, 2, 0]] * 2


@both_methods
def test_group_views_are_used_and_earn_more(method):
    one, two = crowd(), crowd(max_views=2)
    assert score(two, rounded(method, two)) > 1.3 * score(one, rounded(method, one))


@pytest.mark.parametrize("cap", [0, 3])
def test_rounding_itself_keeps_the_change_cap_and_most_of_the_score(cap):
    free, capped = crowd(), crowd(max_subgroup_changes=cap)
    unsteady = rounded(avg, free)
    plan = Rounder(capped, relax(capped, Control())).round_under_cap(sample_subgroups, 1, CapStrategy())
    assert subgroup_changes(capped, plan) <= cap < subgroup_changes(free, unsteady)
    assert score(capped, plan) > 0.8 * score(free, unsteady)


def test_more_roundings_find_a_better_plan():
    problem, halves = crowd(), relaxation_of(np.full((10, 60), 8 / 60), slots=8)
    one, many = (score(problem, avg(problem, halves, Control(), roundings=count)) for count in (1, 30))
    assert many > one


def test_a_seed_repeats_avg_and_does_not_affect_avg_d():
    problem, even = crowd(max_subgroup_changes=5), relaxation_of(np.full((10, 60), 8 / 60), slots=8)
    first, again, other = (avg(problem, even, Control(seed=seed), roundings=1) for seed in (1, 1, 2))
    assert (first == again).all()
    assert (first != other).any()
    assert (avg_d(problem, even, Control(seed=1)) == avg_d(problem, even, Control(seed=2))).all()


@both_methods
def test_a_stop_still_gives_a_feasible_plan(method):
    problem = crowd(max_subgroup_changes=2, max_views=2)
    assert violations(problem, rounded(method, problem, stop=lambda: True)) == []


@pytest.mark.parametrize("ratio", [-1, np.nan, np.inf])
def test_a_senseless_ratio_is_refused(ratio):
    with pytest.raises(InvalidProblem, match="ratio"):
        avg_d(camera_shop(), relaxation_of(PRINTED_SOLUTION, slots=3), Control(), ratio)
