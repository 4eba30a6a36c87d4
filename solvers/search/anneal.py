"""Simulated annealing: propose a move, and make it unless it loses more than the temperature allows."""

import numpy as np
from numpy.typing import NDArray

from solvers.jit import kernel
from solvers.search.gain import shift_gain
from solvers.search.landscape import Landscape
from solvers.search.moves import propose
from solvers.search.offers import Offers
from solvers.search.state import Chain, Record, pick
from solvers.search.steps import lend, passage, step
from solvers.search.trial import apply

_MOVE_WORK = 20  # the fixed cost of a move, in visits to a friend
_TURN_WORK = 10_000
_LOGS = np.log((np.arange(1024) + 0.5) / 1024)  # of even chances, looked up because it is quicker


@kernel
def anneal(
    land: Landscape, offers: Offers, chain: Chain, tactics: NDArray[np.void], work: int, hot: float, cold: float
) -> None:
    """Do so much work, while the temperature falls from hot to cold."""
    _anneal(lend(land), lend(offers), lend(chain), tactics, work, hot, cold)


@step
def _anneal(
    land: Landscape, offers: Offers, chain: Chain, tactics: NDArray[np.void], work: int, hot: float, cold: float
) -> None:
    """The tactics take turns. One that runs over its share of the work makes up for it in its next turns."""
    turns = 1 + work // _TURN_WORK
    for turn in range(turns):
        temperature = hot * (cold / hot) ** (turn / turns)
        for index in range(len(tactics)):
            tactic = tactics[index]
            chain.dials.work = chain.overrun[index]
            quota = int(tactic.share * _TURN_WORK)
            while chain.dials.work < quota:
                _attempt(land, offers, chain, tactic, temperature)
            chain.overrun[index] = chain.dials.work - quota
        if land.change_budget >= 0:
            _reprice_changes(land, chain, temperature)
    _keep_if_best(land, chain)


@passage
def _attempt(land: Landscape, offers: Offers, chain: Chain, tactic: Record, temperature: float) -> None:
    """Propose one move. It is made if it gains, or by chance if it loses little against the temperature."""
    chain.dials.work += _MOVE_WORK
    start = pick(chain, len(offers.places))
    shopper, place = offers.shoppers[start], offers.places[start]
    least = temperature * offers.heat[land.slot_at[place]] * _LOGS[pick(chain, len(_LOGS))]
    if propose(land, offers, chain, tactic, shopper, place, least):
        if chain.move.score < 0 or chain.move.changes > 0 or chain.move.upsets > 0:
            _keep_if_best(land, chain)
        apply(land, chain)


@kernel
def take_stock(land: Landscape, chain: Chain) -> None:
    """Score a new chain's plan."""
    _take_stock(lend(land), lend(chain))


@step
def _take_stock(land: Landscape, chain: Chain) -> None:
    """Add up the gain of each view as it is put on empty shelves."""
    chain.slot_of[:] = land.nowhere
    score = 0.0
    for shopper in range(len(chain.shelves)):
        for place in range(land.bench):
            product, slot = chain.shelves[shopper, place], land.slot_at[place]
            if product != land.nothing:
                score += shift_gain(land, chain, shopper, product, land.nowhere, slot)
                chain.slot_of[product, shopper] = slot
    chain.now.score = chain.best.score = score


@step
def _reprice_changes(land: Landscape, chain: Chain, temperature: float) -> None:
    """Raise the price of a change while the plan is over budget, and lower it while it is within."""
    rise = 1 + chain.dials.price_step
    factor = rise if chain.now.changes > land.change_budget else 1 / rise
    price = min(max(chain.dials.change_price * factor, 0.1 * temperature), 1e4 * temperature)
    chain.dials.change_price = max(price, chain.dials.least_price)


@step
def _keep_if_best(land: Landscape, chain: Chain) -> None:
    budget, price = land.change_budget, land.upset_price
    if rank(chain.now, budget, price) > rank(chain.best, budget, price):
        for shopper in range(len(chain.shelves)):
            if chain.strayed[shopper]:
                chain.strayed[shopper] = False
                for place in range(land.bench):
                    chain.best_shelves[shopper, place] = chain.shelves[shopper, place]
        chain.best.score, chain.best.changes, chain.best.upsets = chain.now.score, chain.now.changes, chain.now.upsets


@kernel
def rank(standing: Record, change_budget: int, upset_price: float) -> tuple[int, float]:
    """Higher is better: first the fewest changes beyond the budget, then the score less the price of upsets."""
    return -max(standing.changes, change_budget), standing.score - upset_price * standing.upsets
