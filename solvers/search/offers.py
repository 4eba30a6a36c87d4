"""Where moves start, and which products they try: the relaxation's fractions serve as odds."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.problem import Floats
from solvers.relaxation import Relaxation
from solvers.search.landscape import Ints, Landscape
from solvers.search.state import Chain, chance
from solvers.search.steps import step

_OTHER_LEVEL = (
    0.15  # the odds of a candidate at a level where the relaxation does not put it, against one where it does
)
_NEAR_MISS = 0.03  # the odds of a candidate that the relaxation does not use
_LEAST_HEAT = 0.1


class Offers(NamedTuple):
    shoppers: Ints  # with `places`: where a move may start
    places: Ints
    level: Ints  # by slot
    first: NDArray[np.int64]  # by shopper, and one more: where their candidates start
    products: Ints  # by candidate
    odds: Floats  # levels by candidates, and one more: the running total
    fraction: NDArray[np.uint8]  # products by shoppers, in 255ths
    heat: Floats  # by slot: a factor on the temperature, since more is at stake at a heavy slot


def offers_of(land: Landscape, relaxation: Relaxation, products: Ints, attention: NDArray[np.int64]) -> Offers:
    """`attention` says, for each shopper and slot, how often moves start there."""
    shoppers, places = np.nonzero(~land.locked[:, :-1])
    repeats = attention[shoppers, land.slot_at[places]]
    numbers = np.searchsorted(products, relaxation.products).astype(np.int32)
    totals = relaxation.fractions.sum(axis=1, dtype=np.float64)
    levels = relaxation.fractions.shape[1]
    odds = np.zeros((levels, len(numbers) + 1))
    odds[:, 1:] = np.cumsum(relaxation.fractions.T + (_OTHER_LEVEL * totals + _NEAR_MISS), axis=1)
    fraction = np.zeros(land.network.tastes.shape, dtype=np.uint8)
    fraction[numbers, relaxation.shoppers] = np.round(255 * totals.clip(0, 1))
    heat = np.sqrt(land.weights / (land.weights[:-1].mean() or 1.0))
    return Offers(
        shoppers=np.repeat(shoppers, repeats).astype(np.int32),
        places=np.repeat(places, repeats).astype(np.int32),
        level=relaxation.slot_levels.astype(np.int32),
        first=relaxation.starts.astype(np.int64),
        products=numbers,
        odds=odds,
        fraction=fraction,
        heat=np.maximum(heat, _LEAST_HEAT),
    )


@step
def draw_candidate(land: Landscape, offers: Offers, chain: Chain, shopper: int, slot: int) -> int:
    """One of the shopper's candidates, by the odds at the slot's level."""
    odds, low, high = offers.odds[offers.level[slot]], offers.first[shopper], offers.first[shopper + 1]
    if low == high:
        return land.nothing
    drawn = odds[low] + chance(chain) * (odds[high] - odds[low])
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if odds[middle] <= drawn else (low, middle)
    return offers.products[low]
