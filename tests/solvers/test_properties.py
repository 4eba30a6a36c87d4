"""What must hold for every method, on random small problems with the integer program as the oracle."""

from statistics import mean

import pytest
from hypothesis import HealthCheck, given, settings

from solvers import METHODS, NoPlanExists, NoPlanFound, PlanningError, Rule, score, solve, violations
from solvers.baselines import BASELINES
from solvers.control import Control
from solvers.exact import solve_exactly
from tests.solvers.problems import problems, tiny, two_friends

seeded = settings(derandomize=True, deadline=None, database=None, suppress_health_check=[HealthCheck.too_slow])

ODD_REQUESTS = {
    "one shopper": tiny([[0.2, 0.9, 0.5]]),
    "no friendships": two_friends(friendships={}),
    "one slot": two_friends(slots=1),
    "one of everything": tiny([[0.5]], slots=1),
    "a shopper with no preferences": tiny([[0.2, 0.9, 0.5], [0, 0, 0]], friends=[(0, 1)]),
    "no preferences at all": tiny([[0, 0, 0], [0, 0, 0]], friends=[(0, 1)]),
    "social weight 0": two_friends(social_weight=0),
    "social weight 1": two_friends(social_weight=1),
    "some negative margins": two_friends(values=[-3, 2, -1, 0]),
    "only negative margins": two_friends(values=[-3, -2, -1, -4], slots=3),
    "a slot of weight 0": two_friends(slot_weights=[0, 2]),
    "every slot of weight 0": two_friends(slot_weights=[0, 0]),
    "every slot pinned": two_friends(rules=[Rule("pin", 3, slot=0), Rule("pin", 1, slot=1)]),
}


def optimum_of(problem):
    try:
        solution = solve_exactly(problem, Control())
    except NoPlanExists:
        return None
    assert solution.proved
    return solution.bound


def assert_sound(problem, result, optimum):
    slack = 1e-6 * max(1, abs(optimum))
    assert violations(problem, result.plan) == [], result.method
    assert result.score == pytest.approx(score(problem, result.plan)), result.method
    assert result.score - slack <= optimum <= result.bound + slack, result.method


@settings(seeded, max_examples=100)
@given(problems())
def test_every_method_gives_a_sound_plan_whenever_there_is_one(problem):
    optimum = optimum_of(problem)
    for method in METHODS:
        if optimum is None:
            with pytest.raises(PlanningError if method in BASELINES else NoPlanExists):
                solve(problem, method=method, effort="quick")
            continue
        try:
            assert_sound(problem, solve(problem, method=method, effort="quick"), optimum)
        except NoPlanFound:
            assert method in BASELINES  # their fixed subgroups may not fit the constraints


@settings(seeded, max_examples=15)
@given(problems(options=(), shoppers=5))
def test_the_roundings_keep_a_quarter_of_the_optimum_on_the_base_problem(problem):
    quarter = optimum_of(problem) / 4
    assert mean(solve(problem, method="avg", seed=seed, effort="quick").score for seed in range(5)) >= quarter
    assert solve(problem, method="avg-d", ratio=0.25).score >= quarter


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("problem", ODD_REQUESTS.values(), ids=ODD_REQUESTS)
def test_an_odd_request_just_works(problem, method):
    result, optimum = solve(problem, method=method, effort="quick"), optimum_of(problem)
    assert_sound(problem, result, optimum)
    assert result.gap >= 0
    if method in ("auto", "exact"):
        assert result.score == pytest.approx(optimum)
