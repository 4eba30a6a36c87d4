"""A first plan by any means, or the reason that there is none."""

from collections.abc import Callable

from solvers.baselines import distinct_baselines
from solvers.constraints import violations
from solvers.control import Control
from solvers.errors import NoPlanFound, OutOfTime
from solvers.plan import Plan
from solvers.problem import Problem

SMALL_PROGRAM = 20_000  # variables: up to here, other methods may call on the integer program
_WORK = 10_000_000  # some seconds
_IMPROVING_WORK = 2_000_000


def feasible(problem: Problem, control: Control, heuristic: Callable[[], Plan]) -> Plan:
    """Where the heuristic fails a baseline may do, since it matches whole walks and has subgroups that never part.

    Failing that, on a small problem the integer program finds a plan or proves that there is none.
    """
    try:
        return heuristic()
    except OutOfTime:
        raise
    except NoPlanFound:
        from solvers.exact import any_plan, program_size, solve_exactly

        for plan in distinct_baselines(problem, control.seed):
            if not violations(problem, plan):
                return plan
            if control.must_give_up():
                raise OutOfTime from None
        if program_size(problem) > SMALL_PROGRAM:
            raise
        if (first := any_plan(problem, control, _WORK)) is None:
            raise
    return solve_exactly(problem, control, first, work_limit=_IMPROVING_WORK).plan
