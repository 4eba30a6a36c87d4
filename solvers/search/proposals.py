"""Where moves start, and which products they try: the relaxation's fractions serve as odds."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.kernels.numba_support import subroutine
from solvers.kernels.problem_arrays import Ints, ProblemArrays
from solvers.kernels.state import Chain, chance
from solvers.problem import Floats
from solvers.relaxation import Relaxation

_OTHER_LEVEL = (
    0.15  # the odds of a candidate at a level where the relaxation does not put it, against one where it does
)
_NEAR_MISS = 0.03  # the odds of a candidate that the relaxation does not use
_LEAST_SCALE = 0.1


class Proposals(NamedTuple):
    shoppers: Ints  # with `places`: where a move may start
    places: Ints
    level: Ints  # by slot
    first: NDArray[np.int64]  # by shopper, and one more: where their candidates start
    products: Ints  # by candidate
    odds: Floats  # levels by candidates, and one more: the running total
    fraction: NDArray[np.uint8]  # products by shoppers, in 255ths
    temperature_scale: Floats  # by slot: a factor on the temperature, since more is at stake at a heavy slot


def proposals_of(data: ProblemArrays, relaxation: Relaxation, products: Ints, focus: NDArray[np.int64]) -> Proposals:
    """`focus` says, for each shopper and slot, how often moves start there."""
    shoppers, places = np.nonzero(~data.locked[:, :-1])
    repeats = focus[shoppers, data.slot_at[places]]
    numbers = np.searchsorted(products, relaxation.products).astype(np.int32)
    totals = relaxation.fractions.sum(axis=1, dtype=np.float64)
    levels = relaxation.fractions.shape[1]
    odds = np.zeros((levels, len(numbers) + 1))
    odds[:, 1:] = np.cumsum(relaxation.fractions.T + (_OTHER_LEVEL * totals + _NEAR_MISS), axis=1)
    fraction = np.zeros(data.network.preferences.shape, dtype=np.uint8)
    fraction[numbers, relaxation.shoppers] = np.round(255 * totals.clip(0, 1))
    temperature_scale = np.sqrt(data.weights / (data.weights[:-1].mean() or 1.0))
    return Proposals(
        shoppers=np.repeat(shoppers, repeats).astype(np.int32),
        places=np.repeat(places, repeats).astype(np.int32),
        level=relaxation.slot_levels.astype(np.int32),
        first=relaxation.starts.astype(np.int64),
        products=numbers,
        odds=odds,
        fraction=fraction,
        temperature_scale=np.maximum(temperature_scale, _LEAST_SCALE),
    )


@subroutine
def draw_candidate(data: ProblemArrays, proposals: Proposals, chain: Chain, shopper: int, slot: int) -> int:
    """One of the shopper's candidates, by the odds at the slot's level."""
    odds, low, high = proposals.odds[proposals.level[slot]], proposals.first[shopper], proposals.first[shopper + 1]
    if low == high:
        return data.no_product
    drawn = odds[low] + chance(chain) * (odds[high] - odds[low])
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if odds[middle] <= drawn else (low, middle)
    return proposals.products[low]
