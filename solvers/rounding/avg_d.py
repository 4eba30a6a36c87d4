"""AVG-D's loop: always the focal product c, slot s and threshold α with the largest f = gain + r · LP utility left.

The LP utility left is the same for every choice but for what the choice uses up, so the largest f is the largest merit.
Merits are kept in a heap and brought up to date lazily: each when it reaches the top, and all those of a slot when
a quarter of its open views have been filled.
"""

import heapq
from typing import Any

import numpy as np

from solvers.kernels.numba_support import allocating_subroutine, subroutine
from solvers.kernels.problem_arrays import Ints
from solvers.rounding.partial_solution import PartialSolution, commit, cut_back, eligible, merit_of, seat, withdraw
from solvers.rounding.subgroups import entries_for, mend

GUARANTEED_RATIO = 0.25
_SURVEY_AGAIN = 0.75


@allocating_subroutine
def choose(sol: PartialSolution, slots: Ints, most_steps: int) -> int:
    steps = 0
    surveyed = np.zeros(sol.data.no_slot, np.int64)  # for each slot, its open views at its last survey
    choices = [(np.inf, 0, 0, -1)]  # −merit, slot, product, survey. The first is never taken
    due: list[Any] = [np.int64(slot) for slot in slots]  # the heap needs one integer type
    while steps < most_steps and (due or len(choices) > 1):
        while due:
            s = due.pop()
            surveyed[s] = _open_views(sol, s)
            for c in range(sol.data.no_product if surveyed[s] else 0):
                if len(entries_for(sol, c, s)) and _try_best_threshold(sol, c, s):
                    heapq.heappush(choices, (-_merit(sol), s, c, surveyed[s]))
                    withdraw(sol, c, s)
        _, s, c, survey = heapq.heappop(choices)
        if survey != surveyed[s] or not _try_best_threshold(sol, c, s):
            continue
        heapq.heappush(choices, (-_merit(sol), s, c, survey))
        if -_merit(sol) > choices[0][0]:
            withdraw(sol, c, s)
        elif _may_break_guarantee(sol, s, survey):
            withdraw(sol, c, s)  # the guarantee needs a step of merit 0 or more, and an old survey may hide one
            due.append(s)
        else:
            commit(sol)
            steps += 1
            if _open_views(sol, s) <= _SURVEY_AGAIN * survey:
                due.append(s)
    return steps


@subroutine
def _merit(sol: PartialSolution) -> float:
    return sol.scalars.merit


@subroutine
def _may_break_guarantee(sol: PartialSolution, s: int, survey: int) -> bool:
    scalars = sol.scalars
    return scalars.merit < 0 and scalars.ratio <= GUARANTEED_RATIO and _open_views(sol, s) + scalars.size < survey


@subroutine
def _try_best_threshold(sol: PartialSolution, c: int, s: int) -> bool:
    """Puts on trial the best subgroup that any threshold gives. False if there is none."""
    shoppers_for, scalars = sol.lp.shoppers_for, sol.scalars
    best_size, best_merit, alpha = 0, -np.inf, np.inf
    for entry in entries_for(sol, c, s):
        u = shoppers_for.items[entry]
        if eligible(sol, u, c, s):
            if scalars.size and shoppers_for.fractions[entry] < alpha and scalars.merit > best_merit:
                best_size, best_merit = scalars.size, scalars.merit
            seat(sol, u, c, s, merit_of(sol, u, c, s))
            alpha = shoppers_for.fractions[entry]
    if scalars.size == 0:
        return False
    if scalars.merit < best_merit:
        cut_back(sol, c, s, best_size, best_merit)
    mend(sol, c, s)
    if scalars.size == 0:
        commit(sol)
    return scalars.size > 0


@subroutine
def _open_views(sol: PartialSolution, s: int) -> int:
    total = 0
    for u in range(len(sol.room)):
        total += sol.room[u, s]
    return total
