"""Where moves start, and which products they try: the relaxation's fractions serve as odds."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.assortment import NONE
from solvers.kernels.numba_support import subroutine
from solvers.kernels.problem_arrays import Ints, ProblemArrays
from solvers.kernels.state import Chain, chance
from solvers.plan import Plan
from solvers.problem import Floats, Problem
from solvers.relaxation import Relaxation
from solvers.search.candidates import Candidates

_OTHER_LEVEL = 0.15  # the odds of a candidate at a level where the relaxation does not put it
_NEAR_MISS = 0.03  # the odds of a candidate that the relaxation does not use
_RANK_DECAY = 0.8  # under sections the odds also follow a candidate's rank in its category
_DOUBT = 3  # how many times more often moves start at a view that the relaxation does not have
_LEAST_SCALE = 0.1


class Proposals(NamedTuple):
    shoppers: Ints  # with `places`: where a move may start
    places: Ints
    level: Ints  # by slot
    first: NDArray[np.int64]  # by shopper, and one more: where their candidates start
    products: Ints  # by candidate: category by category, the most promising first
    odds: Floats  # levels by candidates, and one more: the running total
    fraction: NDArray[np.uint8]  # products by shoppers, in 255ths
    temperature_scale: Floats  # by slot: a factor on the temperature, since more is at stake at a heavy slot


def doubtful_cells(problem: Problem, relaxation: Relaxation, plan: Plan) -> NDArray[np.int64]:
    """How often moves start at each cell: more where the slot is heavy, and where the relaxation has other views."""
    catalog, shoppers = len(problem.products), np.arange(len(plan))[:, None]
    keys, wanted = relaxation.shoppers * catalog + relaxation.products, shoppers * catalog + plan[:, :, 0]
    rows = np.searchsorted(keys, wanted)
    fractions = np.pad(relaxation.fractions, ((0, 1), (0, 0)))[rows, relaxation.slot_levels]
    doubt = 1 - fractions * (np.append(keys, -1)[rows] == wanted)
    weights = (problem.slot_weights / (problem.slot_weights.max() or 1)) ** 0.5
    return np.ceil(2 * weights.clip(0.01) * (1 + _DOUBT * doubt)).astype(np.int64)


def proposals_of(data: ProblemArrays, candidates: Candidates, products: Ints, focus: NDArray[np.int64]) -> Proposals:
    """`focus` says, for each shopper and slot, how often moves start there."""
    shoppers, places = np.nonzero(~data.locked[:, :-1])
    repeats = focus[shoppers, data.slot_at[places]]
    numbers = np.searchsorted(products, candidates.products).astype(np.int32)
    totals = candidates.fractions.sum(axis=1, dtype=np.float64)
    base = _OTHER_LEVEL * totals + _NEAR_MISS + (0 if candidates.ranks is None else _RANK_DECAY**candidates.ranks)
    odds = np.zeros((candidates.fractions.shape[1], len(numbers) + 1))
    odds[:, 1:] = np.cumsum(candidates.fractions.T + base, axis=1)
    fraction = np.zeros(data.network.preferences.shape, dtype=np.uint8)
    fraction[numbers, candidates.shoppers] = np.round(255 * totals.clip(0, 1))
    temperature_scale = np.sqrt(data.weights / (data.weights[:-1].mean() or 1.0))
    return Proposals(
        shoppers=np.repeat(shoppers, repeats).astype(np.int32),
        places=np.repeat(places, repeats).astype(np.int32),
        level=candidates.slot_levels.astype(np.int32),
        first=np.searchsorted(candidates.shoppers, np.arange(len(data.locked) + 1)),
        products=numbers,
        odds=odds,
        fraction=fraction,
        temperature_scale=np.maximum(temperature_scale, _LEAST_SCALE),
    )


@subroutine
def candidates_in(data: ProblemArrays, proposals: Proposals, shopper: int, category: int) -> tuple[int, int]:
    """Where the shopper's candidates of the category start and end. NONE stands for all."""
    low, high = proposals.first[shopper], proposals.first[shopper + 1]
    if category == NONE:
        return low, high
    return _first_from(data, proposals, low, high, category), _first_from(data, proposals, low, high, category + 1)


@subroutine
def _first_from(data: ProblemArrays, proposals: Proposals, low: int, high: int, category: int) -> int:
    while low < high:
        middle = (low + high) // 2
        is_before = data.assortment.category[proposals.products[middle]] < category
        low, high = (middle + 1, high) if is_before else (low, middle)
    return low


@subroutine
def draw_candidate(
    data: ProblemArrays, proposals: Proposals, chain: Chain, shopper: int, slot: int, category: int
) -> int:
    """One of the shopper's candidates of the category, by the odds at the slot's level."""
    odds = proposals.odds[proposals.level[slot]]
    low, high = candidates_in(data, proposals, shopper, category)
    if low == high:
        return data.no_product
    drawn = odds[low] + chance(chain) * (odds[high] - odds[low])
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if odds[middle] <= drawn else (low, middle)
    return proposals.products[low]
