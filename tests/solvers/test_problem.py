import math

import numpy as np
import pytest

from solvers import History, InvalidProblem, Rule, Settings
from tests.solvers.problems import plan_of, tiny, two_friends


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"slots": 0}, "without a slot"),
        ({"shoppers": ["Ann", "Ann"]}, "'Ann' is listed more than once"),
        ({"shoppers": ["Ann", "Ben", "Cy"]}, "a row per shopper"),
        ({"values": [1, 2]}, "values needs 4 entries"),
        ({"values": [1, 2, 3, math.inf]}, "values must be finite"),
        ({"stock": [1, 2, 3, math.nan]}, "not a number"),
        ({"slot_weights": [1, -1]}, "Slot weights"),
        ({"capacities": [1, 1, 1, -1]}, "Capacities"),
        ({"categories": "ab"}, "one entry per product"),
        ({"friendships": {(0, 0): 1}}, "Ann cannot be their own friend"),
        ({"friendships": {(0, 2): 1}}, "unknown shopper"),
        ({"friendships": {(0, 1): 1.5}}, "strengths"),
        ({"friendships": {(0, 1): 1}, "social": {(1, 0, 0): 1}}, "not friends"),
        ({"social": {(0, 1, 4): 1}}, "unknown product"),
        ({"social": {(0, 1, 0): math.nan}}, "finite"),
        ({"group_social": {(0, frozenset(), 0): 1}}, "not friends"),
        ({"rules": [Rule("pin", 0, slot=2)]}, "unknown"),
        ({"history": History(plan_of([0, 1]), np.array([1]))}, "another problem"),
    ],
)
def test_a_malformed_problem_is_refused_with_its_cause(given, cause):
    with pytest.raises(InvalidProblem, match=cause):
        two_friends(**given)


@pytest.mark.parametrize("preference", [-0.1, 1.1, math.nan])
def test_preferences_are_from_0_to_1(preference):
    with pytest.raises(InvalidProblem, match="from 0 to 1"):
        tiny([[preference, 0]])


def test_a_problem_is_safe_from_later_changes_to_its_inputs():
    values, friendships = np.ones(4), {(0, 1): 1.0}
    problem = two_friends(values=values, friendships=friendships)
    values[0], friendships[1, 0] = 7, 1.0
    assert (problem.values[0], len(problem.friendships)) == (1, 1)
    with pytest.raises(ValueError, match="read-only"):
        problem.values[0] = 7


@pytest.mark.parametrize(
    "rule", [{"kind": "pin", "product": 0}, {"kind": "hide"}, {"kind": "only", "product": 0}, {"kind": "show"}]
)
def test_an_incomplete_rule_is_refused(rule):
    with pytest.raises(InvalidProblem, match=rule["kind"]):
        Rule(**rule)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("social_weight", 1.01),
        ("social_weight", "0.5"),
        ("social_weight", math.nan),
        ("teleport_discount", 1),
        ("crowd_factors", [1, -1]),
        ("crowd_factors", 2),
        ("max_views", 0),
        ("max_views", True),
        ("max_subgroup_size", 0),
        ("max_subgroup_size", 2.5),
        ("max_subgroup_changes", -1),
        ("max_subgroup_sise", 3),
    ],
)
def test_a_bad_setting_is_refused_by_name(name, value):
    with pytest.raises(InvalidProblem, match=name):
        Settings.from_dict({name: value})


def test_settings_survive_a_round_trip_and_null_means_the_default():
    settings = Settings(crowd_factors=(1, 0.5), max_views=2, max_subgroup_changes=0)
    assert Settings.from_dict(settings.as_dict()) == settings
    assert Settings.from_dict({"social_weight": None}) == Settings()
