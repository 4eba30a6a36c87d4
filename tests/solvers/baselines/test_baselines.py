from itertools import permutations

import numpy as np
import pytest

from solvers import InvalidProblem, Rule, score, violations
from solvers.baselines import BASELINES, baseline
from tests.solvers.problems import camera_shop, plan_of, tiny
from tests.solvers.rounding.planted import planted


def walks(problem, name, **options):
    return baseline(problem, name, **options)[:, :, 0].tolist()


@pytest.mark.parametrize(("name", "total"), list(zip(BASELINES, [8.25, 8.35, 8.4, 8.7], strict=True)))
def test_the_papers_totals_are_reproduced(name, total):
    assert 2 * score(camera_shop(), baseline(camera_shop(), name)) == pytest.approx(total)


@pytest.mark.parametrize("name", BASELINES)
@pytest.mark.parametrize("live", [False, True])
def test_every_constraint_but_the_change_cap_holds(name, live):
    for seed in range(30):
        problem, _ = planted(seed, live=live)
        assert violations(problem, baseline(problem, name)) == []


@pytest.mark.parametrize("seed", range(5))
def test_no_walk_for_the_whole_group_beats_the_group_baseline(seed):
    random = np.random.default_rng(seed)
    problem = tiny(
        random.random((3, 6)),
        slots=3,
        friends=[(0, 1), (0, 2)],
        values=random.normal(1, 1, 6),
        slot_weights=random.random(3),
        categories=list("aaabbb"),
        rules=[Rule("only", category="b", slot=0), Rule("hide", product=1, shopper=2)],
        social={(1, 0, 2): 0.9},
        group_social={(0, frozenset([1, 2]), 4): 3.0},
        crowd_factors=(1, 0.6),
    )
    plans = (plan_of(*[walk] * 3) for walk in permutations(range(6), 3))
    best = max(score(problem, plan) for plan in plans if not violations(problem, plan))
    assert score(problem, baseline(problem, "group")) == pytest.approx(best)


def test_personal_follows_tastes_even_when_only_company_counts():
    assert walks(tiny([[0.1, 0.5, 0.9]], slot_weights=[1, 2], social_weight=1), "personal") == [[1, 2]]


def test_a_size_cap_splits_the_group_between_friends_and_both_parts_keep_their_best_products():
    problem = tiny([[1, 0.9, 0.1]] * 4, friends=[(0, 2), (1, 3)], max_subgroup_size=2)
    assert walks(problem, "group") == [[0, 1], [1, 0], [0, 1], [1, 0]]


def test_fairness_prefers_the_product_that_leaves_no_one_out():
    problem = tiny([[1, 0.5], [1, 0.5], [0, 0.5]], slots=1)
    assert walks(problem, "group") == [[0]] * 3
    assert walks(problem, "group", fairness=0.5) == [[1]] * 3


@pytest.mark.parametrize(("name", "fairness", "message"), [("best", 0, "one of personal"), ("group", 2, "0 to 1")])
def test_bad_options_are_refused(name, fairness, message):
    with pytest.raises(InvalidProblem, match=message):
        baseline(camera_shop(), name, fairness=fairness)
