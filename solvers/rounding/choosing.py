"""AVG-D's loop: always the focal product c, slot s and threshold α with the largest f = gain + r · promise left.

The promise left is the same for every choice but for what the choice uses up, so the largest f is the largest merit.
Merits are kept in a heap and brought up to date lazily: each when it reaches the top, and all those of a slot when
a quarter of its open views have been filled.
"""

import heapq

import numpy as np

from solvers.jit import kernel
from solvers.rounding.sketch import Sketch, commit, cut_back, eligible, merit_of, seat, withdraw
from solvers.rounding.subgroups import mend, takers_of
from solvers.search.landscape import Ints
from solvers.search.steps import lend, step

GUARANTEED_RATIO = 0.25
_SURVEY_AGAIN = 0.75


@kernel
def choose_subgroups(sketch: Sketch, slots: Ints, most_steps: int) -> int:
    """Returns the number of steps taken, which is below `most_steps` only if none is left."""
    sk, terms, steps = lend(sketch), sketch.terms, 0
    surveyed = np.zeros(sk.land.nowhere, np.int64)  # for each slot, its open views at its last survey
    choices = [(np.inf, 0, 0, -1)]  # −merit, slot, product, survey. The first is never taken
    due = [int(slot) for slot in slots.astype(np.int64)]
    while steps < most_steps and (due or len(choices) > 1):
        while due:
            s = due.pop()
            surveyed[s] = _open_views(sk, s)
            for c in range(sk.land.nothing if surveyed[s] else 0):
                if len(takers_of(sk, c, s)) and _try_best_threshold(sk, c, s):
                    heapq.heappush(choices, (-terms.merit, s, c, surveyed[s]))
                    withdraw(sk, c, s)
        _, s, c, survey = heapq.heappop(choices)
        if survey != surveyed[s] or not _try_best_threshold(sk, c, s):
            continue
        heapq.heappush(choices, (-terms.merit, s, c, survey))
        if -terms.merit > choices[0][0]:
            withdraw(sk, c, s)
        elif terms.merit < 0 and terms.ratio <= GUARANTEED_RATIO and _open_views(sk, s) + terms.size < survey:
            withdraw(sk, c, s)  # the guarantee needs a step of merit 0 or more, and an old survey may hide one
            due.append(s)
        else:
            commit(sk)
            steps += 1
            if _open_views(sk, s) <= _SURVEY_AGAIN * survey:
                due.append(s)
    return steps


@step
def _try_best_threshold(sk: Sketch, c: int, s: int) -> bool:
    """Puts on trial the best subgroup that any threshold gives. False if there is none."""
    takers, terms = sk.lp.takers, sk.terms
    best_size, best_merit, alpha = 0, -np.inf, np.inf
    for entry in takers_of(sk, c, s):
        u = takers.items[entry]
        if eligible(sk, u, c, s):
            if terms.size and takers.fractions[entry] < alpha and terms.merit > best_merit:
                best_size, best_merit = terms.size, terms.merit
            seat(sk, u, c, s, merit_of(sk, u, c, s))
            alpha = takers.fractions[entry]
    if terms.size == 0:
        return False
    if terms.merit < best_merit:
        cut_back(sk, c, s, best_size, best_merit)
    mend(sk, c, s)
    if terms.size == 0:
        commit(sk)
    return terms.size > 0


@step
def _open_views(sk: Sketch, s: int) -> int:
    total = 0
    for u in range(len(sk.room)):
        total += sk.room[u, s]
    return total
