import numpy as np
import pytest

from solvers.live.teleport_suggestions import teleports
from tests.solvers.problems import plan_of, tiny

AISLE = [(0, step) for step in range(4)]  # only its two ends are far apart
TASTES = [[0.2, 0, 0, 0.8, 0], [0.2, 0, 0, 0.4, 0], [0.1, 0, 0, 0.2, 0]]
SAME = plan_of(*[[0, 1, 2, 3]] * 3)


def shop(friends=((0, 1),), **given):
    return tiny(TASTES, slots=4, friends=friends, **given)


def jumps(problem, standing, plan=SAME, floor=AISLE, **options):
    return [jump[:3] for jump in teleports(problem, plan, standing, floor, **options)]


def test_the_jump_goes_to_the_friend_whose_product_is_worth_more():
    (jump,) = teleports(shop(values=[1, 1, 1, 10, 1], slot_weights=[1, 1, 1, 2]), SAME, {0: 0, 1: 3}, AISLE)
    assert jump == (0, 1, 3, 3, 3.0, pytest.approx(0.5 * 10 * 2 * (0.4 + 0.8)))
    assert jumps(shop(values=[10, 1, 1, 1, 1]), {0: 0, 1: 3}) == [(1, 0, 0)]


@pytest.mark.parametrize("standing", [{0: 1, 1: 3}, {0: 0, 2: 3}, {0: 0}], ids=["near", "strangers", "not there"])
def test_only_friends_who_are_far_apart_are_told_to_jump(standing):
    assert jumps(shop(), standing) == []


def test_distance_is_across_the_floor_and_not_along_the_walk():
    assert jumps(shop(), {0: 0, 1: 3}, floor=[(0, 0), (0, 1), (1, 1), (1, 0)]) == []
    assert jumps(shop(), {0: 0, 1: 3}, floor=[(0, 0)] * 4) == []


def test_the_best_comes_first_and_nobody_leaves_a_friend_who_is_coming():
    problem = shop([(0, 1), (2, 1)])
    assert jumps(problem, {0: 0, 1: 3, 2: 0}) == [(0, 1, 3), (2, 1, 3)]


def test_a_meeting_is_not_offered_twice_in_either_direction():
    offered = {(frozenset((0, 1)), 3)}
    assert jumps(shop(), {0: 0, 1: 3}, offered=offered) == [(1, 0, 0)]
    assert jumps(shop(), {0: 3, 1: 0}, offered=offered) == [(0, 1, 0)]


def test_nobody_jumps_for_what_has_sold_out():
    assert jumps(shop(stock=[0, 1, 1, 0, np.inf]), {0: 0, 1: 3}) == []


def test_a_product_seen_at_different_slots_counts_at_the_discount():
    plan = plan_of([4, 3, 1, 2], [0, 1, 2, 3], [0, 1, 2, 3])
    assert jumps(shop(), {0: 0, 1: 3}, plan) == []
    (jump,) = teleports(shop(teleport_discount=0.5), plan, {0: 0, 1: 3}, AISLE)
    assert jump.worth == pytest.approx(0.5 * 0.5 * (0.4 + 0.8))
