import subprocess
import sys
import threading
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from solvers import METHODS, InvalidProblem, NoPlanExists, NoPlanFound, Rule, score, solve, violations, warm_up
from solvers.baselines import BASELINES, baseline
from solvers.control import Control
from solvers.relaxation import relax
from solvers.rounding import avg
from solvers.search import improve
from tests.solvers.problems import OPTIONS, camera_shop, plan_of, random_problem, tiny, two_friends


@pytest.fixture(scope="module")
def party():
    """Large enough that the search neither closes the gap nor ends in a moment."""
    return random_problem(1, ("values", "weights", "teleport", "crowd"), shoppers=12, products=60, slots=10)


def test_auto_finds_the_optimum_of_the_papers_example():
    assert [solve(camera_shop(), seed=seed).score for seed in range(3)] == pytest.approx([5.175] * 3)


@pytest.mark.parametrize("option", OPTIONS)
def test_auto_finds_the_optimum_of_a_tiny_problem(option):
    problem = random_problem(3, ("values", option), shoppers=5, products=8)
    assert solve(problem).score == pytest.approx(solve(problem, method="exact").score)


def test_full_subgroups_trade_products():
    likes = [[1, 0.8]] * 3 + [[0.8, 1]] * 3
    problem = tiny(likes, slots=1, friends=[(0, 1), (1, 2), (3, 4), (4, 5)], capacities=[3, 3])
    wrong_way_round = plan_of(*[[1]] * 3, *[[0]] * 3)
    assert solve(problem, start=wrong_way_round).plan[:, 0, 0].tolist() == [0, 0, 0, 1, 1, 1]


def test_auto_beats_the_rounding_that_it_starts_from(party):
    assert solve(party, effort="quick").score > solve(party, method="avg", effort="quick").score


@pytest.mark.parametrize("limit", ["size_cap", "change_cap", "sections", "teleport"])
def test_more_effort_is_never_worse_and_no_baseline_is_better(limit, monkeypatch):
    monkeypatch.setattr("solvers.search.schedule._EFFORT", {"quick": 1e-4, "standard": 1e-3, "thorough": 2e-3})
    monkeypatch.setattr("solvers.auto._Run._prove", lambda *_: None)
    for seed in range(3):
        problem = random_problem(seed, ("values", "weights", limit), shoppers=8, products=120, slots=8)
        results = [solve(problem, seed=seed, effort=effort) for effort in ("quick", "standard", "thorough")]
        plans = [baseline(problem, name, seed=seed) for name in BASELINES]
        scores = [max(score(problem, plan) for plan in plans if not violations(problem, plan))]
        scores += [result.score for result in results]
        assert scores == sorted(scores)
        assert results[0].bound >= results[1].bound >= results[2].bound


def test_a_baseline_is_returned_where_the_search_falls_short_of_it(party, monkeypatch):
    warm_up()
    monkeypatch.setattr(
        "solvers.auto.packed", lambda problem, *_: np.tile(np.arange(10, dtype=np.int32)[:, None], (12, 1, 1))
    )
    monkeypatch.setattr("solvers.search.chains._follow", lambda *_: None)
    best = max(score(party, baseline(party, name)) for name in BASELINES)
    assert solve(party, effort="quick").score == best


def test_a_seed_gives_the_same_plan_on_any_number_of_cores(party):
    first, *others = (solve(party, seed=7, effort="quick", cores=cores).plan for cores in (1, 2, 5))
    assert all(np.array_equal(first, other) for other in others)
    assert not np.array_equal(first, solve(party, seed=8, effort="quick").plan)


def test_one_core_starts_no_thread(party):
    names = set()
    solve(party, effort="quick", cores=1, on_progress=lambda _: names.update(t.name for t in threading.enumerate()))
    assert not any(name.startswith("chain") for name in names)


def test_progress_only_moves_forward_and_ends_at_the_result(party):
    reports = []
    result = solve(party, effort="quick", on_progress=reports.append)
    scores = [report.score for report in reports if report.score is not None]
    bounds = [report.bound for report in reports if report.bound is not None]
    assert len(set(scores)) > 1
    assert scores == sorted(scores)
    assert bounds == sorted(bounds, reverse=True)
    assert (reports[-1].done, scores[-1], bounds[-1]) == pytest.approx((1, result.score, result.bound))


def test_stopping_keeps_the_best_plan_so_far(party):
    reports = []

    def improved_twice():
        return sum(report.stage == "Improving the plan" for report in reports) >= 2

    result = solve(party, effort="thorough", stop=improved_twice, on_progress=reports.append)
    assert result.outcome == "stopped"
    assert result.score == pytest.approx(reports[-2].score)


@pytest.mark.parametrize("method", METHODS)
def test_a_solve_that_is_stopped_at_once_still_gives_a_plan_and_a_bound(method):
    problem = camera_shop()
    result = solve(problem, method=method, stop=lambda: True)
    assert violations(problem, result.plan) == []
    assert result.score == score(problem, result.plan) <= 5.175 + 1e-9
    assert 5.175 - 1e-9 <= result.bound < np.inf


def test_a_time_limit_is_used_and_kept(party, monkeypatch):
    """On a clock that counts reports, so that the load on the machine cannot matter."""
    reports = []
    monkeypatch.setattr(Control, "seconds", property(lambda _: float(len(reports))))
    result = solve(party, effort="quick", time_limit=200, on_progress=reports.append)
    assert 180 <= result.seconds <= 200
    assert all(report.done <= report.seconds / 200 for report in reports[:-1])
    assert result.outcome == "complete"


def test_a_baseline_stands_in_where_rounding_finds_no_plan(party, monkeypatch):
    def failing(*_, **__):
        raise NoPlanFound

    warm_up()
    monkeypatch.setattr("solvers.auto.packed", failing)
    monkeypatch.setattr("solvers.feasibility.SMALL_PROGRAM", 0)
    assert solve(party, effort="quick").score >= solve(party, method="personal").score


def test_a_hard_search_for_a_first_plan_ends_soon_after_a_stop(monkeypatch):
    """Two friends who must not part are to start from a plan in which they do."""
    monkeypatch.setattr("solvers.control._GRACE_SECONDS", -1)
    problem, start = two_friends(max_subgroup_changes=0), plan_of([0, 1], [0, 2])
    assert solve(problem, start=start).outcome != "stopped"
    with pytest.raises(NoPlanFound, match="in time"):
        solve(problem, start=start, stop=lambda: True)


@pytest.mark.parametrize("arguments", [{}, {"effort": "thorough"}, {"effort": "quick", "time_limit": 600}])
def test_a_small_problems_optimum_is_proved_unless_the_effort_is_quick(arguments):
    assert solve(camera_shop(), effort="quick").outcome == "complete"
    proved = solve(camera_shop(), **arguments)
    assert (proved.outcome, proved.gap) == ("optimal", 0)


@pytest.mark.parametrize("seed", range(4))
def test_the_search_alone_finds_the_optimum_under_crowd_factors(seed):
    problem, control = random_problem(seed, ("values", "weights", "crowd"), shoppers=5, products=8), Control()
    relaxation = relax(problem, control)
    plan = improve(problem, relaxation, avg(problem, relaxation, control, roundings=1), control)
    assert score(problem, plan) == pytest.approx(solve(problem, method="exact").score)


def test_a_conflict_is_named_before_any_solving():
    reports = []
    with pytest.raises(NoPlanExists, match="p1"):
        solve(two_friends(rules=[Rule("pin", 1, slot=0), Rule("hide", 1)]), on_progress=reports.append)
    assert reports == []


def test_a_baseline_that_breaks_a_constraint_is_refused_by_name():
    parting = tiny([[1, 0.5, 0], [1, 0, 0.5]], friends=[(0, 1)], slot_weights=[2, 1], max_subgroup_changes=0)
    with pytest.raises(NoPlanFound, match=r"The personal plan breaks .* subgroup changes"):
        solve(parting, method="personal")
    assert solve(replace(parting, friendships={}), method="personal").score > 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"method": "best"}, "method must be one of auto"),
        ({"effort": "heroic"}, "effort must be one of quick"),
        ({"seed": -1}, "seed"),
        ({"seed": 1.5}, "seed"),
        ({"time_limit": 0}, "time limit"),
        ({"time_limit": float("nan")}, "time limit"),
        ({"cores": 0}, "cores"),
        ({"ratio": 0.5}, "option of the method avg-d"),
        ({"method": "avg-d", "ratio": -1}, "ratio must be"),
        ({"fairness": 0.5}, "option of the method group"),
        ({"method": "group", "fairness": 2}, "fairness must be"),
        ({"method": "avg", "start": plan_of([0, 1], [0, 1])}, "cannot start from an earlier plan"),
        ({"start": plan_of([0, 1])}, "2 shoppers by 2 slots"),
        ({"start": plan_of([0, 9], [0, 1])}, "not in the catalog"),
    ],
)
def test_a_bad_argument_is_named(arguments, message):
    with pytest.raises(InvalidProblem, match=message):
        solve(two_friends(), **arguments)


def test_every_baseline_is_a_method():
    assert set(BASELINES) < set(METHODS)


def run_python(code):
    root = Path(__file__).parents[2]
    return subprocess.run([sys.executable, "-c", code], cwd=root, capture_output=True, text=True, check=True).stdout


def test_importing_the_solvers_loads_no_compiler():
    code = "import solvers, sys; print(*{'numba', 'pulp', 'highspy', 'networkx'} & set(sys.modules))"
    assert run_python(code).split() == []


def test_warming_up_leaves_no_kernel_to_compile():
    code = """
import sys, solvers
from tests.solvers.problems import OPTIONS, random_problem

def compiled():
    modules = [module for name, module in sys.modules.items() if name.startswith("solvers.")]
    return sum(len(getattr(each, "signatures", ())) for module in modules for each in vars(module).values())

solvers.warm_up()
before = compiled()
mixes = [("weights", "rules"), ("history", "change_cap"), ("sections", "families", "change_cap")]
for seed, options in enumerate([OPTIONS[:8], OPTIONS[:11], *mixes]):
    problem = random_problem(seed, options, products=20)
    for method in ("avg", "avg-d", "auto"):
        plan = solvers.solve(problem, method=method, effort="quick").plan
    solvers.solve(problem, start=plan, effort="quick")
print(before, compiled())
"""
    before, after = map(int, run_python(code).split())
    assert 0 < before == after
