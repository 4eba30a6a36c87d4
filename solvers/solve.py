"""The one entry to the solvers. It loads the compiled parts only when called, so importing it is quick."""

import functools
import gc
from numbers import Integral

import numpy as np

from solvers.constraints import violations
from solvers.control import Control, Effort, closes_gap
from solvers.errors import InvalidProblem, NoPlanExists, NoPlanFound
from solvers.plan import EMPTY, Plan
from solvers.problem import Problem
from solvers.result import OnProgress, Outcome, Result, Stop
from solvers.score import score
from solvers.settings import check_method_takes, check_options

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
    check_options(method, effort, seed, time_limit, ratio, fairness)
    check_method_takes(method, ratio, fairness, has_start=start is not None)
    if cores is not None and not (isinstance(cores, Integral) and cores >= 1):
        raise InvalidProblem(f"The number of cores must be 1 or more, not {cores!r}.")
    start = None if start is None else _checked_start(problem, start)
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
    from solvers import compiling, methods  # noqa: F401  loading the methods is no part of a solve's time either

    compiling.load_kernels()
    gc.collect()
    gc.freeze()  # numba's objects stay for good, and walking them would pause a solve for a tenth of a second


def _checked_start(problem: Problem, start: Plan) -> Plan:
    plan, cells = np.asarray(start), (len(problem.shoppers), len(problem.slots))
    if plan.ndim != 3 or plan.shape[:2] != cells or plan.size == 0 or plan.dtype.kind != "i":
        raise InvalidProblem(f"The earlier plan must hold product numbers for {cells[0]} shoppers by {cells[1]} slots.")
    if plan.min() < EMPTY or plan.max() >= len(problem.products):
        raise InvalidProblem("The earlier plan names a product that is not in the catalog.")
    return plan.astype(np.int32)


def _listed(reasons: list[str]) -> str:
    more = [f"And {len(reasons) - _MOST_REASONS:,} more."] if len(reasons) > _MOST_REASONS else []
    return " ".join(reasons[:_MOST_REASONS] + more)
