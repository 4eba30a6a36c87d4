"""The one entry to the solvers. It loads the compiled parts only when called, so importing it is quick."""

import functools
import gc
import math
from numbers import Integral, Real
from typing import get_args

import numpy as np

from solvers.constraints import violations
from solvers.control import Control, Effort, closes_gap
from solvers.errors import InvalidProblem, NoPlanExists, NoPlanFound
from solvers.plan import EMPTY, Plan
from solvers.problem import Problem
from solvers.result import OnProgress, Outcome, Result, Stop
from solvers.score import score

METHODS = ("auto", "avg", "avg-d", "exact", "personal", "group", "by-friendship", "by-preference")
_MOST_REASONS = 5


def solve(
    problem: Problem,
    *,
    method: str = "auto",
    seed: int = 0,
    effort: Effort = "standard",
    time_limit: float | None = None,
    cores: int | None = None,
    stop: Stop | None = None,
    start: Plan | None = None,
    ratio: float | None = None,
    fairness: float = 0.0,
    on_progress: OnProgress | None = None,
) -> Result:
    """A plan that breaks no constraint, its score, and a proved bound on the best possible score.

    Without a `time_limit` or a `stop`, the same problem, effort and seed give the same plan on any number of `cores`.
    `start` is an earlier plan, EMPTY wherever it has nothing to say: `auto` disturbs it little, and `exact` takes it
    as the plan to beat. `ratio` belongs to `avg-d`, and `fairness` to `group`. Every refusal is a PlanningError.
    """
    _check_search(method, seed, effort, time_limit, cores)
    _check_options(method, ratio, fairness)
    start = None if start is None else _checked_start(problem, method, start)
    warm_up()
    from solvers import methods
    from solvers.conflicts import conflicts
    from solvers.repair import order_views

    control = Control(
        seed=int(seed), effort=effort, time_limit=time_limit, cores=cores, stop=stop, on_progress=on_progress
    )
    if reasons := conflicts(problem):
        raise NoPlanExists(_listed(reasons))
    found = methods.run(method, problem, control, start=start, ratio=ratio, fairness=fairness)
    plan = order_views(problem, found.plan)
    if faults := violations(problem, plan):
        raise NoPlanFound(f"The {method} plan breaks a constraint, so it cannot be used. {_listed(faults)}")

    earned = score(problem, plan)
    optimal = closes_gap(earned, found.bound)
    bound = earned if optimal else found.bound
    outcome: Outcome = "optimal" if optimal else "stopped" if control.interrupted else "complete"
    control.report("Finished", 1.0, score=earned, bound=bound)
    return Result(
        plan=plan, score=earned, bound=bound, method=method, seed=control.seed, seconds=control.seconds, outcome=outcome
    )


@functools.cache
def warm_up() -> None:
    """Compile every kernel, or load it from the cache on disk. A worker does this when it starts.

    Otherwise the first `solve` of a process does it, before its clock starts.
    """
    from solvers import methods

    methods.call_every_kernel()
    gc.collect()
    gc.freeze()  # numba's objects stay for good, and walking them would pause a solve for a tenth of a second


def _check_search(method: str, seed: int, effort: str, time_limit: float | None, cores: int | None) -> None:
    if method not in METHODS:
        raise InvalidProblem(f"The method must be one of {', '.join(METHODS)}, not {method!r}.")
    if effort not in get_args(Effort):
        raise InvalidProblem(f"The effort must be one of {', '.join(get_args(Effort))}, not {effort!r}.")
    if not isinstance(seed, Integral) or seed < 0:
        raise InvalidProblem(f"The seed must be a whole number, 0 or more, not {seed!r}.")
    if time_limit is not None and not (isinstance(time_limit, Real) and 0 < time_limit < math.inf):
        raise InvalidProblem(f"The time limit must be a number of seconds above 0, not {time_limit!r}.")
    if cores is not None and not (isinstance(cores, Integral) and cores >= 1):
        raise InvalidProblem(f"The number of cores must be 1 or more, not {cores!r}.")


def _check_options(method: str, ratio: float | None, fairness: float) -> None:
    if ratio is not None and method != "avg-d":
        raise InvalidProblem(f"The ratio is an option of the method avg-d, not of {method}.")
    if ratio is not None and not (isinstance(ratio, Real) and 0 <= ratio < math.inf):
        raise InvalidProblem(f"The ratio must be a number, 0 or more, not {ratio!r}.")
    if not (isinstance(fairness, Real) and 0 <= fairness <= 1):
        raise InvalidProblem(f"The fairness must be a number from 0 to 1, not {fairness!r}.")
    if fairness and method != "group":
        raise InvalidProblem(f"Fairness is an option of the method group, not of {method}.")


def _checked_start(problem: Problem, method: str, start: Plan) -> Plan:
    if method not in ("auto", "exact"):
        raise InvalidProblem(f"The method {method} cannot start from an earlier plan. Use auto or exact.")
    plan, cells = np.asarray(start), (len(problem.shoppers), len(problem.slots))
    if plan.ndim != 3 or plan.shape[:2] != cells or plan.size == 0 or plan.dtype.kind != "i":
        raise InvalidProblem(f"The earlier plan must hold product numbers for {cells[0]} shoppers by {cells[1]} slots.")
    if plan.min() < EMPTY or plan.max() >= len(problem.products):
        raise InvalidProblem("The earlier plan names a product that is not in the catalog.")
    return plan.astype(np.int32)


def _listed(reasons: list[str]) -> str:
    more = [f"And {len(reasons) - _MOST_REASONS:,} more."] if len(reasons) > _MOST_REASONS else []
    return " ".join(reasons[:_MOST_REASONS] + more)
