"""What each method does, from a problem to a plan and a bound."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from solvers.constraints import cells_ahead, violations
from solvers.control import Control, Effort, closes_gap
from solvers.errors import NoPlanFound, OutOfTime
from solvers.plan import EMPTY, History, Plan, empty_plan
from solvers.problem import Problem
from solvers.relaxation import relax
from solvers.repair import complete, order_views
from solvers.rounding import avg, avg_d
from solvers.score import score
from solvers.search import improve

_SMALL_PROGRAM = 20_000  # variables: up to here, other methods may call on the integer program
_FEASIBILITY_WORK = 200_000_000
_RELAXATION_SHARE = 0.4  # of what is left of a time limit
_FIRST_SEARCH_SHARE = 0.3
_PROOF_SHARE = 0.4


class _Reach(NamedTuple):
    """The largest problem on which `auto` tries for a proof, and how hard."""

    cells: int
    variables: int
    work: int | None  # of the integer program; None leaves it to the time limit


_REACH: dict[Effort, _Reach] = {
    "quick": _Reach(0, 0, 0),
    "standard": _Reach(120, 5_000, 2_200_000),
    "thorough": _Reach(600, _SMALL_PROGRAM, 30_000_000),
}
_REACH_IN_TIME = _Reach(600, _SMALL_PROGRAM, None)


class Found(NamedTuple):
    plan: Plan
    bound: float


def run(
    method: str, problem: Problem, control: Control, *, start: Plan | None, ratio: float | None, fairness: float
) -> Found:
    match method:
        case "auto":
            return _auto(problem, control) if start is None else _replan(problem, control, start)
        case "avg":
            return _rounded(problem, control, avg)
        case "avg-d":
            return _rounded(problem, control, partial(avg_d, ratio=ratio))
        case "exact":
            return _exact(problem, control, start)
        case _:
            return _baseline(problem, control, method, fairness)


def call_every_kernel() -> None:
    """Call every kernel once, on two friends and three products."""
    problem = Problem(
        shoppers=["a", "b"],
        products=["x", "y", "z"],
        slots=["1", "2"],
        preferences=csr_array([[0.9, 0.5, 0.1], [0.1, 0.5, 0.9]]),
        friendships={(0, 1): 0.5},
    )
    control = Control(effort="quick")
    relaxation = relax(problem, control)
    avg_d(problem, relaxation, control)
    plan = avg(problem, relaxation, control, roundings=1)
    relax(replace(problem, history=History(plan, np.array([1, 0]))), control, plan)
    improve(problem, relaxation, plan, control)


def _auto(problem: Problem, control: Control) -> Found:
    """Relax, round with the extended AVG, and improve. On a small problem the integer program then tries for a proof.

    Under a time limit, the search gets whatever time that leaves.
    """
    with control.share(_RELAXATION_SHARE):
        relaxation = relax(problem, control)
    plan = _feasible(problem, control, lambda: avg(problem, relaxation, control, roundings=1))
    timed = control.time_limit is not None
    reach = _REACH_IN_TIME if timed else _REACH[control.effort]
    if cells_ahead(problem).sum() <= reach.cells:
        with control.share(_FIRST_SEARCH_SHARE):
            found = Found(improve(problem, relaxation, plan, control), relaxation.bound)
        with control.share(_PROOF_SHARE):
            found = _proved(problem, control, found, reach)
        if not timed or closes_gap(score(problem, found.plan), found.bound):
            return found
        plan, relaxation = found.plan, replace(relaxation, bound=found.bound)
    return Found(improve(problem, relaxation, plan, control, fills_time=timed), relaxation.bound)


def _replan(problem: Problem, control: Control, start: Plan) -> Found:
    """Mend the earlier plan, relax around it, and improve at a price for each of its views that goes."""
    mend = partial(complete, problem, start, seed=control.seed, give_up=control.must_give_up)
    plan = _feasible(problem, control, mend)
    kept = (plan[:, :, :, None] == start[:, :, None, :]).any(axis=3) & (plan != EMPTY)
    ahead = cells_ahead(problem)
    mostly_kept = kept.any(axis=2)[ahead].sum() >= ahead.sum() / 2
    with control.share(_RELAXATION_SHARE):
        relaxation = relax(problem, control, plan if mostly_kept else None)
    return Found(improve(problem, relaxation, plan, control, np.where(kept, plan, EMPTY)), relaxation.bound)


def _rounded(problem: Problem, control: Control, rounding: Callable[..., Plan]) -> Found:
    with control.share(_RELAXATION_SHARE):
        relaxation = relax(problem, control)
    return Found(_feasible(problem, control, lambda: rounding(problem, relaxation, control)), relaxation.bound)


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
    from solvers.baselines import baseline

    return Found(baseline(problem, name, fairness=fairness, seed=control.seed), relax(problem, control).bound)


def _feasible(problem: Problem, control: Control, heuristic: Callable[[], Plan]) -> Plan:
    """Where the heuristic fails a baseline may do, since it matches whole walks and has subgroups that never part.

    Failing that, on a small problem the integer program finds a plan or proves that there is none.
    """
    try:
        return heuristic()
    except OutOfTime:
        raise
    except NoPlanFound:
        from solvers.baselines import BASELINES, baseline
        from solvers.exact import program_size, solve_exactly

        for name in BASELINES:
            if control.must_give_up():
                raise OutOfTime from None
            if not violations(problem, plan := baseline(problem, name, seed=control.seed)):
                return plan
        if program_size(problem) > _SMALL_PROGRAM:
            raise
    return solve_exactly(problem, control, work_limit=_FEASIBILITY_WORK).plan


def _proved(problem: Problem, control: Control, found: Found, reach: _Reach) -> Found:
    """Let the integer program close what is left of the gap."""
    if control.should_stop() or closes_gap(score(problem, found.plan), found.bound):
        return found
    from solvers.exact import program_size, solve_exactly

    if program_size(problem) > reach.variables:
        return found
    plan, bound, _ = solve_exactly(problem, control, order_views(problem, found.plan), work_limit=reach.work)
    return Found(plan, min(bound, found.bound))
