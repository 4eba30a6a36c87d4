import numpy as np
import pytest

from solvers import EMPTY, History, NoPlanFound, Rule, violations
from solvers.constraints import subgroup_changes
from solvers.plan import empty_plan
from solvers.repair import complete, order_views
from solvers.rounding.slot_exchange import exchange_slots
from tests.solvers.problems import plan_of, tiny
from tests.solvers.rounding.planted import planted


def blank(problem):
    return empty_plan(len(problem.shoppers), len(problem.slots))


@pytest.mark.parametrize("live", [False, True])
def test_a_feasible_plan_is_kept_whole(live):
    for seed in range(60):
        problem, plan = planted(seed, change_slack=0, live=live)
        assert (complete(problem, plan) == plan).all()


@pytest.mark.parametrize("live", [False, True])
@pytest.mark.parametrize(("spare_products", "change_slack"), [(0, None), (1, None), (10, 0)])
def test_nonsense_becomes_feasible_under_any_mix_of_options(spare_products, change_slack, live):
    for seed in range(40):
        problem, plan = planted(seed, spare_products=spare_products, change_slack=change_slack, live=live)
        nonsense = np.random.default_rng(seed).integers(EMPTY, len(problem.products), plan.shape, dtype=np.int32)
        assert violations(problem, complete(problem, nonsense)) == []


def test_a_latin_square_is_found_when_every_product_seats_one():
    problem = tiny(np.random.default_rng(0).random((12, 12)), slots=12, max_subgroup_size=1)
    assert violations(problem, complete(problem, blank(problem))) == []


def test_a_kept_view_makes_way_for_the_slot_that_has_no_other_choice():
    problem = tiny([[0.9, 0.5]], categories=["lens", "bag"], rules=[Rule("only", category="lens", slot=1)])
    assert complete(problem, plan_of([0, EMPTY]))[0, :, 0].tolist() == [1, 0]


def test_only_the_sold_out_view_is_replaced_and_by_what_a_friend_sees():
    tastes = [[0.9, 0.8, 0.3, 0.4], [0.1, 0.8, 0.9, 0.0]]
    problem = tiny(tastes, friends=[(0, 1)], stock=[0, 1, 1, 1])
    assert complete(problem, plan_of([1, 0], [1, 2]))[:, :, 0].tolist() == [[1, 2], [1, 2]]


def test_a_pin_for_everyone_under_a_cap_of_0_keeps_friends_together_to_the_end():
    pin = Rule("pin", product=0, slot=0)
    tastes = np.random.default_rng(0).random((4, 9))
    problem = tiny(tastes, slots=4, friends=[(0, 1), (1, 2), (2, 3)], rules=[pin], max_subgroup_changes=0)
    plan = complete(problem, blank(problem))
    assert (plan == plan[0]).all()


def test_a_follower_keeps_up_with_the_friend_in_front_when_the_cap_is_spent():
    history = History(plan_of([0, EMPTY, EMPTY], [0, 3, 4]), np.array([1, 3]))
    tastes = [[1, 0.9, 0.9, 0, 0], [1, 0, 0, 0.1, 0.1]]
    problem = tiny(tastes, slots=3, friends=[(0, 1)], max_subgroup_changes=0, history=history)
    assert complete(problem, plan_of([0, 1, 2], [0, 3, 4]))[0, :, 0].tolist() == [0, 3, 4]


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"stock": [1, 0, 0]}, "No product was found"),
        ({"rules": [Rule("pin", product=0, slot=0), Rule("pin", product=1, slot=0)]}, "cannot be pinned"),
        (
            {
                "rules": [
                    Rule("pin", product=0, slot=0),
                    *(Rule("pin", product=u + 1, shopper=u, slot=1) for u in (0, 1)),
                ],
                "max_subgroup_changes": 0,
            },
            "cap of 0",
        ),
    ],
)
def test_an_impossible_problem_ends_with_a_reason(given, message):
    problem = tiny([[1, 1, 1]] * 2, friends=[(0, 1)], **given)
    with pytest.raises(NoPlanFound, match=message):
        complete(problem, blank(problem))


@pytest.mark.parametrize(
    ("friend_sees", "rules", "expected"),
    [([0, 1], [], [1, 0]), ([1, 2], [], [0, 1]), ([0, 1], [Rule("pin", product=0, shopper=0, slot=0)], [0, 1])],
)
def test_the_best_liked_view_is_primary_unless_another_is_unshared_or_pinned(friend_sees, rules, expected):
    problem = tiny([[0.2, 0.9, 0]] * 2, slots=1, friends=[(0, 1)], max_views=2, rules=rules)
    plan = np.array([[expected[::-1]], [friend_sees]], dtype=np.int32)
    assert order_views(problem, plan)[0, 0].tolist() == expected


@pytest.mark.parametrize(("weights", "changes"), [([1, 1, 1, 1], 0), ([1, 1, 2, 2], 1), ([1, 2, 3, 4], 2)])
def test_slot_exchange_swaps_only_slots_of_equal_weight(weights, changes):
    problem = tiny([[1] * 6] * 2, slots=4, friends=[(0, 1)], slot_weights=weights)
    assert subgroup_changes(problem, exchange_slots(problem, plan_of([0, 1, 2, 3], [0, 4, 2, 5]))) == changes
