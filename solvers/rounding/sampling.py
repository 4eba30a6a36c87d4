"""AVG's loop, with the paper's advanced sampling of the focal product c, slot s and threshold α.

That draws (c, s) in proportion to the largest fraction among the eligible shoppers, then α below that fraction.
Here each open cell has a random clock that ticks at the rate of its eligible fractions. A tick proposes one of them,
and stands if no eligible shopper has a larger one. This is the same distribution, with no table of maxima to keep.
"""

import heapq

import numpy as np

from solvers.jit import kernel
from solvers.rounding.sketch import Sketch, commit, eligible, merit_of, seat, withdraw
from solvers.rounding.subgroups import mend, takers_of
from solvers.search.landscape import Ints
from solvers.search.state import chance
from solvers.search.steps import lend, step

_MOST_VOIDS = 24  # a cell whose draws were voided so often draws no more, so that rounding always ends
_RELENTING = 0.04  # under a change cap, each void lowers the share of its promise that a cell's next draw must earn


@kernel
def sample_subgroups(sketch: Sketch, slots: Ints) -> None:
    sk = lend(sketch)
    clocks = [(0.0, u, s, 0.0) for s in slots for u in range(len(sketch.room))]  # next tick, cell, rate
    heapq.heapify(clocks)
    while clocks:
        time, u, s, rate = heapq.heappop(clocks)
        if sketch.room[u, s] == 0:
            continue
        c, fraction, rate = _propose(sk, u, s, rate * chance(sk.chain) if rate else np.inf)
        if c != sk.land.nothing:
            _co_display(sk, u, c, s, fraction * chance(sk.chain))
        if rate > 0 and sketch.room[u, s] > 0 and sketch.voids[u, s] < _MOST_VOIDS:
            heapq.heappush(clocks, (time - np.log1p(-chance(sk.chain)) / rate, u, s, rate))


@step
def _propose(sk: Sketch, u: int, s: int, point: float) -> tuple[int, float, float]:
    """With u's eligible fractions laid end to end: the product at this point, its fraction, and their total.

    The total may have shrunk since the clock was set. A point beyond it proposes nothing.
    """
    wishes, row = sk.lp.wishes, u * sk.lp.levels + sk.lp.level_of[s]
    product, fraction, total = sk.land.nothing, 0.0, 0.0
    for entry in range(wishes.starts[row], wishes.starts[row + 1]):
        if eligible(sk, u, wishes.items[entry], s):
            if total <= point:
                product, fraction = wishes.items[entry], wishes.fractions[entry]
            total += wishes.fractions[entry]
    return product if point < total else sk.land.nothing, fraction, total


@step
def _co_display(sk: Sketch, proposer: int, c: int, s: int, alpha: float) -> None:
    """Shows c to the eligible shoppers whose fraction reaches α, the largest first. The draw may be voided."""
    takers, terms = sk.lp.takers, sk.terms
    extended = terms.allowance >= 0 or sk.land.views > 1
    terms.ratio = 1 - _RELENTING * sk.voids[proposer, s]
    stands = False
    for entry in takers_of(sk, c, s):
        u = takers.items[entry]
        if takers.fractions[entry] >= alpha and eligible(sk, u, c, s):
            stands = stands or u == proposer
            if not stands and sk.voids[u, s] < _MOST_VOIDS:  # this draw belongs to u's clock
                withdraw(sk, c, s)
                return
            seat(sk, u, c, s, merit_of(sk, u, c, s) if extended else 0.0)
    if extended:
        mend(sk, c, s)
        if terms.allowance >= 0 and terms.merit < 0:
            withdraw(sk, c, s)
    sk.voids[proposer, s] += terms.size == 0
    commit(sk)
