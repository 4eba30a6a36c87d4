"""What each method does, from a problem to a plan and a bound."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

from solvers.auto import RELAXATION_SHARE, plan_afresh, replan
from solvers.baselines import baseline
from solvers.control import Control
from solvers.errors import NoPlanFound
from solvers.feasibility import feasible
from solvers.plan import Plan, empty_plan
from solvers.problem import Problem
from solvers.relaxation import relax
from solvers.repair import complete
from solvers.result import Found
from solvers.rounding import avg, avg_d


def run(
    method: str, problem: Problem, control: Control, *, start: Plan | None, ratio: float | None, fairness: float
) -> Found:
    match method:
        case "auto":
            return plan_afresh(problem, control) if start is None else replan(problem, control, start)
        case "avg":
            return _rounded(problem, control, avg)
        case "avg-d":
            return _rounded(problem, control, partial(avg_d, ratio=ratio))
        case "exact":
            return _exact(problem, control, start)
        case _:
            return _baseline(problem, control, method, fairness)


def _rounded(problem: Problem, control: Control, rounding: Callable[..., Plan]) -> Found:
    with control.share(RELAXATION_SHARE):
        relaxation = relax(problem, control)
    return Found(feasible(problem, control, lambda: rounding(problem, relaxation, control)), relaxation.bound)


def _exact(problem: Problem, control: Control, start: Plan | None) -> Found:
    """The integer program starts from any feasible plan, so that it has one to give when it is cut short."""
    from solvers.exact import LARGEST_PROGRAM, program_size, solve_exactly

    first = None
    if program_size(problem) <= LARGEST_PROGRAM:
        with suppress(NoPlanFound):
            start = empty_plan(len(problem.shoppers), len(problem.slots)) if start is None else start
            first = complete(problem, start, seed=control.seed, give_up=control.must_give_up)
    plan, bound, proved = solve_exactly(problem, control, first)
    return Found(plan, bound if proved else min(bound, relax(problem, control).bound))


def _baseline(problem: Problem, control: Control, name: str, fairness: float) -> Found:
    return Found(baseline(problem, name, fairness=fairness, seed=control.seed), relax(problem, control).bound)
