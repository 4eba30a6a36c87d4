import json
from dataclasses import asdict

import pytest

from solvers.analysis.plan_metrics import Subgroup, metrics, subgroups
from tests.solvers.problems import camera_shop, plan_of, tiny, two_friends

AVG_PLAN = plan_of([4, 1, 0], [1, 3, 0], [2, 3, 4], [4, 3, 0])


def test_rates_are_taken_slot_by_slot():
    measured = metrics(camera_shop(), AVG_PLAN)
    assert measured.intra_subgroup == measured.co_display_rate == pytest.approx((1 + 1 + 2) / 12)
    assert measured.inter_subgroup == pytest.approx(8 / 12)
    assert measured.alone_rate == pytest.approx((2 + 1 + 1) / 12)
    assert measured.normalised_density == pytest.approx((1 + 1 / 3 + 2 / 3) / 3 / (4 / 6))
    assert measured.subgroup_changes == 2
    assert (measured.personal_share, measured.social_share) == pytest.approx((8 / 9.75, 1.75 / 9.75))


def test_one_subgroup_has_the_density_of_the_whole_group():
    measured = metrics(camera_shop(), plan_of(*[[4, 0, 1]] * 4))
    assert (measured.normalised_density, measured.intra_subgroup, measured.alone_rate) == (1, 1, 0)


def test_a_mutual_friendship_is_two_friendships_but_one_pair():
    problem = tiny([[1, 1]] * 3, slots=1, friendships={(0, 1): 1, (1, 0): 1, (2, 0): 1})
    measured = metrics(problem, plan_of([0], [0], [1]))
    assert (measured.intra_subgroup, measured.co_display_rate) == pytest.approx((2 / 3, 1 / 2))


def test_regret_compares_with_the_best_products_seen_with_all_friends():
    best = (1 + 0.55) + (0.8 + 0.4) + (0.85 + 0.15)
    assert metrics(camera_shop(), AVG_PLAN).regrets[0] == pytest.approx(1 - (1.2 + 0.85 + 1.2) / best)


def test_regret_ignores_values_weights_and_group_views():
    plain = metrics(two_friends(), plan_of([0, 3], [1, 3]))
    dressed = two_friends(values=[9, 1, 5, 2], slot_weights=[1, 9], max_views=2)
    assert metrics(dressed, plan_of([(0, 2), 3], [(1, 2), 3], views=2)).regrets == plain.regrets


def test_shoppers_who_are_not_there_do_not_count():
    measured = metrics(two_friends(), plan_of([0, 2], [None, 2]))
    assert (measured.co_display_rate, measured.alone_rate, measured.normalised_density) == (1, 0.5, 1)
    assert measured.regrets == pytest.approx((0, 0))


@pytest.mark.parametrize("walk", [[0, 1], [None, None]])
def test_a_ratio_of_nothing_is_zero(walk):
    measured = json.loads(json.dumps(asdict(metrics(tiny([[0, 0]]), plan_of(walk))), allow_nan=False))
    assert measured["regrets"] == [0]
    assert measured["personal_share"] == measured["inter_subgroup"] == measured["normalised_density"] == 0


def test_subgroups_come_largest_first_without_the_absent():
    assert subgroups(plan_of([5], [2], [None], [2]), 0) == (Subgroup(2, (1, 3)), Subgroup(5, (0,)))
