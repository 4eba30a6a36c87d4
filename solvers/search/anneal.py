"""Simulated annealing: propose a move, and make it unless it loses more than the temperature allows."""

import numpy as np
from numpy.typing import NDArray

from solvers.jit import kernel
from solvers.kernels.numba_support import by_reference, subroutine
from solvers.kernels.problem_arrays import ProblemArrays
from solvers.kernels.score_delta import shift_gain
from solvers.kernels.state import Chain, Record, pick
from solvers.search.moves import propose
from solvers.search.proposals import Proposals
from solvers.search.tentative_move import apply

_MOVE_WORK = 20  # the fixed cost of a move, in visits to a friend
_TURN_WORK = 10_000
_LOGS = np.log((np.arange(1024) + 0.5) / 1024)  # of even chances, looked up because it is quicker


@kernel
def anneal(
    data: ProblemArrays,
    proposals: Proposals,
    chain: Chain,
    move_types: NDArray[np.void],
    work: int,
    hot: float,
    cold: float,
) -> None:
    """Do so much work, while the temperature falls from hot to cold. A chain whose score is NaN is scored first."""
    _anneal(by_reference(data), by_reference(proposals), by_reference(chain), move_types, work, hot, cold)


@subroutine
def _anneal(
    data: ProblemArrays,
    proposals: Proposals,
    chain: Chain,
    move_types: NDArray[np.void],
    work: int,
    hot: float,
    cold: float,
) -> None:
    """The move types take turns. One that runs over its share of the work makes up for it in its next turns."""
    if np.isnan(chain.now.score):
        _evaluate(data, chain)
    turns = -(-work // _TURN_WORK)
    for turn in range(turns):
        temperature = hot * (cold / hot) ** (turn / turns)
        for index in range(len(move_types)):
            move_type = move_types[index]
            chain.scalars.work = chain.overrun[index]
            quota = int(move_type.share * _TURN_WORK)
            while chain.scalars.work < quota:
                _attempt(data, proposals, chain, move_type, temperature)
            chain.overrun[index] = chain.scalars.work - quota
        if data.change_budget >= 0:
            _reprice_changes(data, chain, temperature)
    _keep_if_best(data, chain)


@subroutine
def _attempt(data: ProblemArrays, proposals: Proposals, chain: Chain, move_type: Record, temperature: float) -> None:
    """Propose one move. It is made if it gains, or by chance if it loses little against the temperature."""
    chain.scalars.work += _MOVE_WORK
    start = pick(chain, len(proposals.places))
    shopper, place = proposals.shoppers[start], proposals.places[start]
    least = temperature * proposals.temperature_scale[data.slot_at[place]] * _LOGS[pick(chain, len(_LOGS))]
    if propose(data, proposals, chain, move_type, shopper, place, least):
        if chain.move.score < 0 or chain.move.changes > 0 or chain.move.deviations > 0:
            _keep_if_best(data, chain)
        apply(data, chain)


@subroutine
def _evaluate(data: ProblemArrays, chain: Chain) -> None:
    """Add up the gain of each view as it is put on empty shelves."""
    chain.slot_of[:] = data.no_slot
    score = 0.0
    for shopper in range(len(chain.shelves)):
        for place in range(data.unseen):
            product, slot = chain.shelves[shopper, place], data.slot_at[place]
            if product != data.no_product:
                score += shift_gain(data, chain, shopper, product, data.no_slot, slot)
                chain.slot_of[product, shopper] = slot
    chain.now.score = chain.best.score = score


@subroutine
def _reprice_changes(data: ProblemArrays, chain: Chain, temperature: float) -> None:
    """Raise the price of a change while the plan is over budget, and lower it while it is within."""
    rise = 1 + chain.scalars.price_step
    factor = rise if chain.now.changes > data.change_budget else 1 / rise
    price = min(max(chain.scalars.change_price * factor, 0.1 * temperature), 1e4 * temperature)
    chain.scalars.change_price = max(price, chain.scalars.least_price)


@subroutine
def _keep_if_best(data: ProblemArrays, chain: Chain) -> None:
    """Better is first the fewest changes beyond the budget, then the score less the price of deviations."""
    now, best = chain.now, chain.best
    fewer = max(best.changes, data.change_budget) - max(now.changes, data.change_budget)
    gain = now.score - best.score - data.deviation_price * (now.deviations - best.deviations)
    if fewer > 0 or (fewer == 0 and gain > 0):
        for shopper in range(len(chain.shelves)):
            if chain.dirty[shopper]:
                chain.dirty[shopper] = False
                for place in range(data.unseen):
                    chain.best_shelves[shopper, place] = chain.shelves[shopper, place]
        best.score, best.changes, best.deviations = now.score, now.changes, now.deviations
