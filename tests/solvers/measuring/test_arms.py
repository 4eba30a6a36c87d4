import numpy as np
import pytest

from solvers.measuring import Spread, compare_arms, forecast, spread_of


def visits(count, uplift=0.0, seed=0, groups=None):
    random = np.random.default_rng(seed)
    group = np.arange(count) % (groups or count)
    keenness = random.gamma(10, 0.1, count)[group]
    return group % 2, group, random.poisson(3 * keenness * (1 + uplift * (group % 2))) * random.exponential(10, count)


def uplift_in(arm, group, profit):
    return compare_arms(["a", "b"], arm, group, profit).arms["b"].uplift


def test_equal_arms_seldom_differ_however_often_one_looks():
    def raises_an_alarm(seed):
        columns = visits(3_000, seed=seed, groups=[None, 60, 4][seed % 3])
        looks = (uplift_in(*(column[:end] for column in columns)) for end in np.geomspace(10, 3_000, 30).astype(int))
        return any(each and not each.low <= 0 <= each.high for each in looks)

    assert np.mean([raises_an_alarm(seed) for seed in range(150)]) <= 0.1


def test_the_forecast_is_about_what_it_takes_to_show_an_uplift():
    _, group, profit = visits(20_000)
    needed = forecast(spread_of(group, profit), 0.2, 2, 10**6).visits
    assert 0.6 < np.mean([uplift_in(*visits(needed, 0.2, seed)).low > 0 for seed in range(100)]) < 0.95


def test_no_number_of_visits_makes_up_for_too_few_groups():
    spread = Spread(mean=10, within=50, between=4)
    few, some, many = (forecast(spread, 0.1, 2, groups) for groups in (20, 400, 10**6))
    assert (few.enough_groups, some.enough_groups, 20 < few.groups < 400) == (False, True, True)
    assert some.visits > many.visits >= few.visits


def test_the_uplift_is_of_the_means_and_allows_for_groups():
    arm, group, profit = visits(2_000, 0.3)
    found = compare_arms(["a", "b"], arm, group, profit)

    assert found.arms["b"].uplift.estimate == pytest.approx(profit[1::2].mean() / profit[::2].mean() - 1)
    assert (found.arms["a"][:3], found.notes) == ((1_000, 1_000, pytest.approx(profit[::2].mean())), [])
    assert uplift_in(*(np.tile(each, 5) for each in (arm, group, profit))) == pytest.approx(found.arms["b"].uplift)


def test_three_groups_an_arm_can_show_a_large_uplift():
    group = np.arange(3_000) % 6
    found = uplift_in(group % 2, group, np.random.default_rng(0).exponential(10 + 10 * (group % 2)))
    assert 0 < found.low < 1 < found.high


def test_groups_that_happen_to_earn_the_same_add_no_certainty():
    group, profit = np.arange(400) % 4, np.repeat([0.0, 20.0], 200)
    found = uplift_in(group % 2, group, profit + group % 2 * 0.5)
    assert found is None or found.low < 0


def test_what_cannot_give_an_uplift_says_why():
    arm, group, profit = visits(400)
    for columns, why in [
        ((arm, group % 2, profit), "2 or more groups"),
        ((arm[:8], group[:8], profit[:8]), "need 5 visits"),
        ((arm, group, profit * arm), "earned nothing"),
        ((arm, group, 1.0 * (group < 2)), "varies too much"),
    ]:
        found = compare_arms(["a", "b"], *columns)
        assert (found.arms["b"].uplift, why in found.notes[0]) == (None, True)


def test_uneven_arms_and_groups_in_two_are_warned_of():
    arm, group, profit = visits(2_000)
    kept = (arm == 0) | (group % 10 < 7)
    assert compare_arms(["a", "b"], arm[kept], group[kept], profit[kept]).is_uneven
    assert "1,000 groups did not" in compare_arms(["a", "b"], arm, group // 2, profit).notes[0]


def test_visits_missing_from_one_arm_are_warned_of_though_every_group_came():
    arm, group, profit = visits(4_000, groups=100)
    kept = (arm == 0) | (np.arange(4_000) < 3_000)
    assert compare_arms(["a", "b"], arm, group, profit).notes == []
    assert "off: 2,000, 1,500 visits" in compare_arms(["a", "b"], arm[kept], group[kept], profit[kept]).notes[0]
