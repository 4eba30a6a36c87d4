import numpy as np
import pytest

from solvers import History, Rule, violations
from solvers.constraints import subgroup_changes
from tests.solvers.problems import plan_of, two_friends

PLAN = plan_of([2, 0], [2, 1])


def live(*walks, reached, **given):
    return two_friends(history=History(plan_of(*walks), np.array(reached)), **given)


@pytest.mark.parametrize(
    ("problem", "plan", "fault"),
    [
        (two_friends(), plan_of([2, None], [2, 1]), "Ann has an empty view at s1"),
        (two_friends(), plan_of([0, 0], [2, 1]), "Ann sees p0 twice"),
        (two_friends(max_views=2), plan_of([(0, 2), 2], [2, 1], views=2), "Ann sees p2 twice"),
        (two_friends(), plan_of([(0, 2), 3], [2, 1], views=2), "Ann has too many views at s0"),
        (two_friends(max_views=2), plan_of([(0, 3), 2], [2, 1], views=2), "group view p3 at s0 with no friend"),
        (two_friends(max_subgroup_size=1), PLAN, "2 shoppers see p2 at s0"),
        (two_friends(capacities=[9, 9, 1, 9]), PLAN, "2 shoppers see p2 at s0"),
        (two_friends(max_subgroup_changes=0), PLAN, "0 subgroup changes are allowed"),
        (two_friends(stock=[0, 1, 1, 1]), PLAN, "Ann may not see p0"),
        (two_friends(rules=[Rule("hide", 2, shopper=1)]), PLAN, "Ben may not see p2"),
        (two_friends(categories="abbb", rules=[Rule("hide", category="a")]), PLAN, "Ann may not see p0"),
        (two_friends(categories="abbb", rules=[Rule("only", category="a", slot=1)]), PLAN, "Ben may not see p1"),
        (two_friends(rules=[Rule("pin", 0, slot=1)]), PLAN, "p0 is not pinned for Ben"),
        (live([3, None], [2, None], reached=[1, 1]), PLAN, "Ann has already passed s0"),
        (live([2, None], [2, None], reached=[1, 1]), plan_of([2, 2], [2, 1]), "Ann sees p2 twice"),
    ],
)
def test_each_broken_constraint_is_named(problem, plan, fault):
    (found,) = violations(problem, plan)
    assert fault in found


def test_a_plan_at_every_limit_is_feasible():
    rules = [Rule("pin", 2, slot=0), Rule("only", category="a", slot=1), Rule("only", category="b", slot=1)]
    problem = two_friends(categories="abcc", rules=rules, max_subgroup_size=2, max_subgroup_changes=1)
    assert violations(problem, PLAN) == []


def test_a_group_view_may_be_shared_with_a_friend_in_either_direction():
    problem = two_friends(slots=1, max_views=2, friendships={(1, 0): 1.0})
    assert violations(problem, plan_of([(0, 2)], [2], views=2)) == []


def test_the_past_is_not_held_to_todays_constraints():
    problem = live([2, None], [2, None], reached=[1, 1], stock=[1, 1, 0, 1], max_subgroup_size=1)
    assert violations(problem, PLAN) == []


@pytest.mark.parametrize(
    ("plan", "changes"),
    [
        (PLAN, 1),
        (plan_of([0, 2], [1, 2]), 0),
        (plan_of([2, (0, 3)], [2, 3], views=2), 0),
        (plan_of([2, 0], [2, None]), 0),
    ],
    ids=["parting", "meeting", "staying by a group view", "leaving"],
)
def test_only_parting_is_a_subgroup_change(plan, changes):
    assert subgroup_changes(two_friends(), plan) == changes
