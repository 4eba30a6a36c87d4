import pytest

from solvers import InvalidProblem, score
from solvers.analysis.profit import Uplift, expected_profit, uplift
from tests.solvers.problems import plan_of, two_friends

SHOP = two_friends(values=[10, 20, 30, 40], slot_weights=[1, 3], categories="aabb", stock=[9, 9, 0.1, 9])
PLAN = plan_of([0, 2], [1, 2])


def test_profit_is_conversion_times_score_over_the_mean_weight():
    profit = expected_profit(SHOP, PLAN, 0.1)
    assert profit.low == profit.high == pytest.approx(0.1 * score(SHOP, PLAN) / 2)
    assert profit.purchases_low == pytest.approx(0.1 * (0.5 + 0.4 + 3 * 1.1) / 2 / 2)


@pytest.mark.parametrize("breakdown", ["by_product", "by_category", "by_slot", "by_shopper"])
def test_each_breakdown_adds_up(breakdown):
    profit = expected_profit(SHOP, PLAN, 1)
    lines = getattr(profit, breakdown)
    assert sum(line.total for line in lines) == pytest.approx(profit.high)
    assert sum(line.social for line in lines) == pytest.approx(3 * 30 * 0.55 / 2)


def test_products_and_categories_come_best_first():
    profit = expected_profit(SHOP, PLAN)
    assert [line.name for line in (*profit.by_product, *profit.by_category)] == ["p2", "p1", "p0", "b", "a"]


def test_group_views_make_it_a_range():
    problem = two_friends(slots=1, max_views=2)
    profit = expected_profit(problem, plan_of([(0, 2)], [(1, 2)], views=2), 1)
    assert (profit.low, profit.high) == pytest.approx((0.9, 2.0))
    assert (profit.purchases_low, profit.purchases_high) == pytest.approx((0.45, 1.0))


def test_a_higher_conversion_can_outrun_the_stock():
    assert expected_profit(SHOP, PLAN, 0.05).above_stock == ()
    assert [line.name for line in expected_profit(SHOP, PLAN, 0.1).above_stock] == ["p2"]


def test_nothing_is_earned_where_no_slot_counts_or_nobody_came():
    assert expected_profit(two_friends(slot_weights=[0, 0]), PLAN).high == 0
    assert expected_profit(SHOP, plan_of([None, None], [None, None])).by_slot[1].total == 0


@pytest.mark.parametrize("conversion", [0, 1.5, float("nan")])
def test_a_conversion_must_be_a_chance(conversion):
    with pytest.raises(InvalidProblem, match="conversion"):
        expected_profit(SHOP, PLAN, conversion)


def test_uplift_is_an_amount_alone_over_a_baseline_that_earns_nothing():
    assert [uplift(5, 4), uplift(5, 0), uplift(5, -1)] == [Uplift(1, 0.25), Uplift(5, None), Uplift(6, None)]
