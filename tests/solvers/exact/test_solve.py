import math
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from solvers import NoPlanExists, NoPlanFound, ProblemTooLarge, Rule, score, violations
from solvers.control import Control
from solvers.exact import program_size, solve_exactly
from solvers.exact.candidates import candidates
from solvers.exact.constraints import CONSTRAINTS
from solvers.exact.objective import add_score
from solvers.exact.program import Program
from solvers.plan import empty_plan
from solvers.repair import complete
from tests.solvers.problems import OPTIONS, brute_force, camera_shop, plan_of, random_problem, tiny, two_friends

ONE_VIEW = [option for option in OPTIONS if option != "views"]
CROWDED = ["values", "weights", "capacity", "crowd"]


def assert_matches_brute_force(problem):
    best = brute_force(problem)
    if best is None:
        with pytest.raises(NoPlanExists):
            solve_exactly(problem, Control())
        return
    plan, bound, proved = solve_exactly(problem, Control())
    assert violations(problem, plan) == []
    assert proved
    assert score(problem, plan) == bound == pytest.approx(best)


@pytest.mark.parametrize("option", ONE_VIEW)
def test_finds_the_optimum_with_each_option(option):
    assert_matches_brute_force(random_problem(3, ["negative", option], shoppers=3, products=3, slots=2))


@pytest.mark.parametrize("seed", range(20))
def test_finds_the_optimum_with_options_mixed(seed):
    options = [option for turn, option in enumerate(ONE_VIEW) if (seed + turn) % 4]
    assert_matches_brute_force(random_problem(seed, options, shoppers=3, products=3, slots=2))


@pytest.mark.parametrize("seed", range(8))
def test_finds_the_optimum_with_group_views(seed):
    options = ["views", "negative", "social", "teleport", "crowd", "group_social", "change_cap", "history"]
    shape = {"shoppers": 2, "slots": 2} if seed % 2 else {"shoppers": 3, "slots": 1}
    assert_matches_brute_force(random_problem(seed, options, products=3, **shape))


@pytest.mark.parametrize("seed", range(6))
def test_finds_the_optimum_with_crowds(seed):
    options = ["negative", "social", "crowd", "group_social"]
    assert_matches_brute_force(random_problem(seed, options, shoppers=6, products=2, slots=1))


@pytest.mark.parametrize("seed", range(12))
def test_dropping_products_costs_nothing(seed):
    options = ["values", "social", "history", *(["weights", "size_cap"] if seed % 2 else ["teleport", "rules"])]
    problem = random_problem(seed, options, shoppers=3, products=14, slots=2)
    unsifted = replace(problem, settings=replace(problem.settings, max_subgroup_changes=99))  # a cap that never binds
    assert candidates(problem).kept.sum() < candidates(unsifted).kept.sum()
    assert solve_exactly(problem, Control()).bound == pytest.approx(solve_exactly(unsifted, Control()).bound)


def test_products_that_nobody_likes_do_not_swell_the_program():
    problem = tiny([[0.5] + [0] * 5000, [0.4] + [0] * 5000], friends=[(0, 1)], max_subgroup_changes=0)
    assert program_size(problem) < 50
    assert solve_exactly(problem, Control()).bound == pytest.approx(0.9)


@pytest.mark.parametrize("unit", [1e-9, 1e9])
def test_the_currency_does_not_matter(unit):
    problem = replace(camera_shop(), values=[unit] * 5)
    assert solve_exactly(problem, Control()).bound / unit == pytest.approx(5.175)


def test_the_size_estimate_is_near_the_real_size():
    problem = random_problem(0, ["teleport", "weights", "views", "change_cap"])
    program = Program(problem, candidates(problem), Control())
    for add in (*CONSTRAINTS, add_score):
        add(program)
    assert 0.7 < program_size(problem) / len(program.gains) < 1.5


def test_a_large_problem_is_refused_with_a_pointer_to_auto():
    with pytest.raises(ProblemTooLarge, match="auto"):
        solve_exactly(tiny([[0.5] * 100] * 125, slots=50), Control())


def test_no_time_is_not_mistaken_for_no_plan():
    with pytest.raises(NoPlanFound, match="one may exist"):
        solve_exactly(camera_shop(), Control(time_limit=0))


def test_the_start_is_kept_when_there_is_no_time_to_beat_it():
    start = plan_of([0, 3], [1, 3])
    plan, bound, proved = solve_exactly(two_friends(), Control(time_limit=0), start)
    assert (plan == start).all()
    assert (bound, proved) == (math.inf, False)


@pytest.mark.parametrize("start", [plan_of([0, 3], [1, 3]), plan_of([0, 0], [None, 3], views=3)])
def test_a_poor_or_broken_start_does_not_hold_it_back(start):
    assert solve_exactly(two_friends(), Control(), start).bound == pytest.approx(brute_force(two_friends()))


def test_cancelling_keeps_the_best_plan_so_far_with_a_bound():
    problem, reports = random_problem(3, CROWDED, shoppers=6, products=8), []
    control = Control(on_progress=reports.append, stop=lambda: any(each.score and each.bound for each in reports))
    plan, bound, proved = solve_exactly(problem, control)
    assert not proved
    assert control.interrupted
    assert violations(problem, plan) == []
    assert reports[-1].score - 1e-6 <= score(problem, plan) < bound <= reports[-1].bound + 1e-6


def test_no_plan_names_the_families_in_conflict_and_no_others():
    # Ben and Ann meet at s0 by their pins, and the only rules then part them.
    rules = [
        Rule("pin", 0, slot=0),
        Rule("only", category="a", shopper=0, slot=1),
        Rule("only", category="b", shopper=1, slot=1),
        Rule("hide", 3, shopper=0),
    ]
    problem = two_friends(categories="abab", rules=rules, max_subgroup_changes=0, max_subgroup_size=2)
    with pytest.raises(NoPlanExists) as refusal:
        solve_exactly(problem, Control())
    message = str(refusal.value)
    assert all(name in message for name in ("pin p0 for everyone at s0", "only the category a", "subgroup changes (0)"))
    assert not any(name in message for name in ("hide", "size cap"))


def test_no_plan_for_want_of_products_says_so():
    with pytest.raises(NoPlanExists, match="too few products"):
        solve_exactly(tiny([[1.0]], slots=2), Control())


def test_a_work_limit_ends_the_search_at_the_same_place_each_time():
    everyone = list(combinations(range(7), 2))
    likes = np.random.default_rng(0).random((7, 6))
    problem = tiny(likes, slots=3, friends=everyone, max_subgroup_size=3, max_subgroup_changes=3)
    start, control = complete(problem, empty_plan(7, 3)), Control()
    first, second = (solve_exactly(problem, control, start, work_limit=1) for _ in range(2))
    assert not first.proved
    assert not control.interrupted
    assert score(problem, start) <= score(problem, first.plan) < first.bound == second.bound < math.inf
    assert (first.plan == second.plan).all()
