import json
from dataclasses import asdict

import pytest
from hypothesis import given, settings

from solvers import PlanningError, Rule, score, violations
from solvers.analysis.explanations import explain
from solvers.plan import empty_plan, shown
from solvers.repair import complete
from solvers.score import terms
from tests.solvers.problems import plan_of, problems, tiny, two_friends


def test_a_cell_is_own_taste_plus_what_friends_add():
    why = explain(two_friends(values=[1, 1, 10, 1]), plan_of([0, 2], [1, 2]), 0, 1)
    assert (why.product, why.personal, why.social, why.friends_gain) == pytest.approx((2, 3, 2.5, 3))
    assert [(each.friend, each.present) for each in why.company] == [(1, True)]
    assert [(each.product, each.change) for each in why.alternatives] == [(3, pytest.approx(-8.45)), (1, -8.5)]


def test_a_friend_at_another_slot_counts_by_teleport():
    problem = two_friends(teleport_discount=0.5, slot_weights=[1, 4])
    (ben,) = explain(problem, plan_of([2, 0], [1, 2]), 0, 0).company
    assert (ben.present, ben.slot, ben.adds, ben.gains) == (False, 1, 0.125, pytest.approx(0.6))


def test_obstacles_are_named():
    rules = [Rule("hide", 3, shopper=0), Rule("pin", 0, shopper=0, slot=0)]
    problem = two_friends(slots=1, rules=rules, stock=[1, 1, 0, 1], max_subgroup_size=1)
    why = explain(problem, plan_of([0], [1]), 0, 0)
    obstacles = {each.product: " ".join(each.obstacles) for each in why.alternatives}
    assert why.pinned
    assert "size cap of 1" in obstacles[1]
    assert "out of stock" in obstacles[2]
    assert "“pin p0 for Ann at s0” and “hide p3 from Ann at every slot”" in obstacles[3]


def test_forbidden_products_do_not_crowd_out_the_rest():
    problem = tiny([[0.9] * 8 + [0.2, 0.1]], slots=1, stock=[0] * 8 + [1, 1])
    assert [each.product for each in explain(problem, plan_of([8]), 0, 0).alternatives] == [0, 1, 9]


def test_an_empty_view_has_no_explanation():
    assert explain(two_friends(), plan_of([None, 2], [1, 2]), 0, 0) is None


@settings(max_examples=60, derandomize=True, deadline=None, database=None)
@given(problems())
def test_every_figure_and_obstacle_agrees_with_the_plain_definitions(problem):
    try:
        plan = complete(problem, empty_plan(len(problem.shoppers), len(problem.slots)))
    except PlanningError:
        return
    assert_explained(problem, plan)


def test_group_views_that_would_be_left_unshared_are_an_obstacle():
    assert_explained(two_friends(slots=1, max_views=2), plan_of([(0, 2)], [(1, 2)], views=2))


def assert_explained(problem, plan):
    for (shopper, slot, view, _), term in zip(shown(plan), terms(problem, plan), strict=True):
        why = explain(problem, plan, shopper, slot, view)
        json.dumps(asdict(why), allow_nan=False)
        assert why.personal + why.social == pytest.approx(term.score)
        for alternative in why.alternatives:
            changed = plan.copy()
            changed[shopper, slot, view] = alternative.product
            assert alternative.change == pytest.approx(score(problem, changed) - score(problem, plan), abs=1e-9)
            assert bool(alternative.obstacles) == bool(violations(problem, changed))
