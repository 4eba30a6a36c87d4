"""Build the program, solve it, and say truthfully how that went."""

import math
from typing import NamedTuple

import numpy as np

from solvers.constraints import violations
from solvers.control import Control
from solvers.errors import NoPlanExists, NoPlanFound, ProblemTooLarge
from solvers.exact.candidates import candidates
from solvers.exact.constraints import CONSTRAINTS
from solvers.exact.diagnosis import why_no_plan
from solvers.exact.highs import Finding, run
from solvers.exact.objective import add_score
from solvers.exact.program import Interrupted, Program
from solvers.plan import EMPTY, Plan, empty_plan
from solvers.problem import Problem
from solvers.score import score

LARGEST_PROGRAM = 100_000  # variables
_DIAGNOSIS_WORK = 2_000_000  # a constraint is named as in the conflict unless this proves that it is not


class Solution(NamedTuple):
    plan: Plan
    bound: float  # the plan's score if it is proved the best; infinite if stopped before there was any bound
    proved: bool


def solve_exactly(
    problem: Problem, control: Control, start: Plan | None = None, *, work_limit: int | None = None
) -> Solution:
    """The best plan, or the best found when the control or the work limit ends the search.

    Work is counted and not timed, so the same limit gives the same plan. Two million is in the order of a second.
    A feasible `start` is the plan to beat, and is returned if nothing does. Any other start is ignored.
    """
    if program_size(problem) > LARGEST_PROGRAM:
        raise ProblemTooLarge(
            f"This problem is too large for the exact method, which takes up to {LARGEST_PROGRAM:,} variables. "
            "Use the method auto: it is quick at any size, and proves how near the best possible its plan is."
        )
    start = _if_feasible(problem, start)
    found = _search(problem, control, start, work_limit, scored=True)
    plans = [plan for plan in (start, found.plan) if plan is not None]
    if not plans and found.proved:
        raise NoPlanExists(why_no_plan(problem, lambda lifted: _proved_impossible(lifted, control)))
    if not plans:
        raise NoPlanFound(
            "The search was stopped before it found a plan, although one may exist. "
            "Give it more time, or use the method auto."
        )
    plan = max(plans, key=lambda each: score(problem, each))
    best = score(problem, plan)
    if found.plan is None:
        return Solution(plan, math.inf, proved=False)
    return Solution(plan, best if found.proved else max(best, found.bound), found.proved)


def any_plan(problem: Problem, control: Control, work_limit: int) -> Plan | None:
    """Without the score, the search is far quicker. None if it neither finds a plan nor proves that there is none."""
    found = _search(problem, control, None, work_limit, scored=False)
    if found.plan is None and found.proved:
        raise NoPlanExists(why_no_plan(problem, lambda lifted: _proved_impossible(lifted, control)))
    return found.plan


def program_size(problem: Problem) -> int:
    """About how many variables the program has. Far above the largest that is taken, a quick underestimate."""
    shoppers, slots, settings = len(problem.shoppers), len(problem.slots), problem.settings
    if (least := shoppers * slots * slots) > LARGEST_PROGRAM:
        return least
    kept = candidates(problem).kept
    if (choices := int(np.count_nonzero(kept)) * slots * min(settings.max_views, 2)) > LARGEST_PROGRAM:
        return choices
    shared = sum(int(np.count_nonzero(kept[first] & kept[second])) for first, second in problem.pairs)
    per_pair = slots
    if len(set(settings.crowd_factors)) > 1:
        per_pair += 2 * slots * min(len(settings.crowd_factors), shoppers)
    if settings.teleport_discount:
        per_pair += 2 * len(set(problem.slot_weights))
    return choices + shared * per_pair + len(problem.group_social) * slots


def _search(problem: Problem, control: Control, start: Plan | None, work_limit: int | None, *, scored: bool) -> Finding:
    try:
        program = Program(problem, candidates(problem, start), control)
        for add_constraints in CONSTRAINTS:
            add_constraints(program)
        if scored:
            add_score(program)
        return run(program, control, start, work_limit)
    except Interrupted:
        return Finding(None, math.inf, proved=False)


def _proved_impossible(problem: Problem, control: Control) -> bool:
    if program_size(problem) > LARGEST_PROGRAM:
        return False
    found = _search(problem, control, None, _DIAGNOSIS_WORK, scored=False)
    return found.proved and found.plan is None


def _if_feasible(problem: Problem, start: Plan | None) -> Plan | None:
    """The start with the problem's number of views, if it then breaks no constraint."""
    if start is None:
        return None
    views = problem.settings.max_views
    plan = np.concatenate([start, empty_plan(len(problem.shoppers), len(problem.slots), views)], axis=2)
    fits = (plan[:, :, views:] == EMPTY).all() and not violations(problem, plan[:, :, :views])
    return plan[:, :, :views].copy() if fits else None
