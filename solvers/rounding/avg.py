"""AVG's loop, with the paper's advanced sampling of the focal product c, slot s and threshold α.

That draws (c, s) in proportion to the largest fraction among the eligible shoppers, then α below that fraction.
Here each open cell has a random clock that ticks at the rate of its eligible fractions. A tick proposes one of them,
and stands if no eligible shopper has a larger one. This is the same distribution, with no table of maxima to keep.
"""

import heapq

import numpy as np

from solvers.kernels.numba_support import allocating_subroutine, subroutine
from solvers.kernels.problem_arrays import Ints
from solvers.kernels.state import chance
from solvers.rounding.partial_solution import PartialSolution, commit, eligible, merit_of, seat, withdraw
from solvers.rounding.subgroups import entries_for, mend

_MOST_REJECTIONS = 24  # a cell whose draws were rejected so often draws no more, so that rounding always ends
_RATIO_DECAY = (
    0.04  # under a change cap, each rejection lowers the share of its LP utility that a cell's next draw must earn
)


@allocating_subroutine
def sample(sol: PartialSolution, slots: Ints) -> None:
    clocks = [(0.0, u, s, 0.0) for s in slots for u in range(_shoppers(sol))]  # next tick, cell, rate
    heapq.heapify(clocks)
    while clocks:
        time, u, s, rate = heapq.heappop(clocks)
        if not _draws(sol, u, s):
            continue
        c, fraction, rate = _propose(sol, u, s, rate * chance(sol.chain) if rate else np.inf)
        if c != sol.data.no_product:
            _co_display(sol, u, c, s, fraction * chance(sol.chain))
        if rate > 0 and _draws(sol, u, s):
            heapq.heappush(clocks, (time - np.log1p(-chance(sol.chain)) / rate, u, s, rate))


@subroutine
def _shoppers(sol: PartialSolution) -> int:
    return len(sol.room)


@subroutine
def _draws(sol: PartialSolution, u: int, s: int) -> bool:
    return sol.room[u, s] > 0 and sol.rejections[u, s] < _MOST_REJECTIONS


@subroutine
def _propose(sol: PartialSolution, u: int, s: int, point: float) -> tuple[int, float, float]:
    """With u's eligible fractions laid end to end: the product at this point, its fraction, and their total.

    The total may have shrunk since the clock was set. A point beyond it proposes nothing.
    """
    products_for, row = sol.lp.products_for, u * sol.lp.levels + sol.lp.level_of[s]
    product, fraction, total = sol.data.no_product, 0.0, 0.0
    for entry in range(products_for.starts[row], products_for.starts[row + 1]):
        if eligible(sol, u, products_for.items[entry], s):
            if total <= point:
                product, fraction = products_for.items[entry], products_for.fractions[entry]
            total += products_for.fractions[entry]
    return product if point < total else sol.data.no_product, fraction, total


@subroutine
def _co_display(sol: PartialSolution, proposer: int, c: int, s: int, alpha: float) -> None:
    """Shows c to the eligible shoppers whose fraction reaches α, the largest first. The draw may be rejected."""
    shoppers_for, scalars = sol.lp.shoppers_for, sol.scalars
    extended = scalars.allowance >= 0 or sol.data.views > 1
    scalars.ratio = 1 - _RATIO_DECAY * sol.rejections[proposer, s]
    stands = False
    for entry in entries_for(sol, c, s):
        u = shoppers_for.items[entry]
        if shoppers_for.fractions[entry] >= alpha and eligible(sol, u, c, s):
            stands = stands or u == proposer
            if not stands and sol.rejections[u, s] < _MOST_REJECTIONS:  # this draw belongs to u's clock
                withdraw(sol, c, s)
                return
            seat(sol, u, c, s, merit_of(sol, u, c, s) if extended else 0.0)
    if extended:
        mend(sol, c, s)
        if scalars.allowance >= 0 and scalars.merit < 0:
            withdraw(sol, c, s)
    sol.rejections[proposer, s] += scalars.size == 0
    commit(sol)
