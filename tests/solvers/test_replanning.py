from dataclasses import replace

import numpy as np
import pytest

from solvers import EMPTY, History, Rule, score, solve, violations
from solvers.constraints import change_allowance, subgroup_changes
from solvers.repair import complete
from solvers.search.chains import DEVIATION_PRICE
from tests.solvers.problems import plan_of, random_problem, tiny


@pytest.fixture(scope="module")
def party():
    return random_problem(2, ("values", "weights"), shoppers=12, products=60, slots=10)


@pytest.fixture(scope="module")
def earlier(party):
    return solve(party, effort="quick")


def test_a_good_plan_is_left_as_it_is(party, earlier):
    assert np.array_equal(solve(party, start=earlier.plan, seed=5).plan, earlier.plan)


def test_a_joiner_is_seated_with_friends_and_upsets_little(party, earlier):
    start = earlier.plan.copy()
    start[0] = EMPTY
    again = solve(party, start=start)
    assert again.score >= 0.995 * earlier.score
    assert (again.plan[1:] != start[1:]).mean() <= 0.05


def test_with_nothing_to_start_from_it_plans_afresh(party, earlier):
    assert solve(party, start=np.full_like(earlier.plan, EMPTY), effort="quick").score >= 0.99 * earlier.score


def with_new_rules(party, earlier, pinned_slot):
    unseen = np.setdiff1d(range(60), earlier.plan)[0]
    return replace(party, rules=[Rule("hide", earlier.plan[0, 0, 0]), Rule("pin", unseen, shopper=3, slot=pinned_slot)])


def test_a_hidden_product_and_a_new_pin_are_worked_in(party, earlier):
    stricter = with_new_rules(party, earlier, pinned_slot=4)
    again = solve(stricter, start=earlier.plan).plan
    assert violations(stricter, again) == []
    assert (again == earlier.plan).mean() >= 0.75


def test_a_pin_at_the_heaviest_slot_upsets_more_only_if_each_upset_earns_its_price(party, earlier):
    stricter = with_new_rules(party, earlier, pinned_slot=party.slot_weights.argmax())
    mended, again = complete(stricter, earlier.plan), solve(stricter, start=earlier.plan)
    least = score(stricter, mended)
    upsets = ((mended == earlier.plan) & (again.plan != earlier.plan)).sum()
    assert violations(stricter, again.plan) == []
    assert again.score - least >= upsets * DEVIATION_PRICE * least / mended.size


@pytest.mark.parametrize(("better_liked", "shown"), [(0.51, 0), (0.9, 1)])
def test_a_view_changes_only_where_that_clearly_pays(better_liked, shown):
    assert solve(tiny([[0.5, better_liked]], slots=1), start=plan_of([0])).plan.item() == shown


@pytest.mark.parametrize("from_the_plan", [True, False])
def test_reached_slots_stay_as_they_were(party, earlier, from_the_plan):
    views, reached = np.roll(earlier.plan, 1, axis=0), np.arange(12) % 10
    views[1, :1] = EMPTY  # joined at the second slot
    views[2, 2:], reached[2] = EMPTY, 10  # left after two
    history = History(views, reached)
    plan = solve(replace(party, history=history), start=views if from_the_plan else None, effort="quick").plan
    assert np.array_equal(plan[history.behind], views[history.behind])
    assert (plan[~history.behind] != EMPTY).all()


def following(**given):
    """Ann and Ben saw p0 together. Ann has gone on to p1, and they may never part."""
    history = History(plan_of([0, 1, None], [0, None, None]), np.array([2, 1]))
    likes = [[1, 1, 1, 0, 0, 0], [0, 0, 0, 1, 1, 1]]
    return tiny(likes, slots=3, friends=[(0, 1)], max_subgroup_changes=0, history=history, **given)


def test_a_friend_who_can_follow_must():
    problem = following()
    assert change_allowance(problem) == 0
    assert solve(problem).plan[1, 1, 0] == 1


@pytest.mark.parametrize("start", [None, plan_of([0, 1, 2], [0, 1, 2])])
def test_a_visit_goes_on_when_what_the_friend_in_front_saw_sells_out(start):
    problem = following(stock=[9, 0, 9, 9, 9, 9])
    plan = solve(problem, start=start).plan
    assert violations(problem, plan) == []
    assert subgroup_changes(problem, plan) == change_allowance(problem) == 1
