"""What one chain of the search holds and changes."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.search.landscape import Ints, Landscape
from solvers.search.steps import inline_step

# How a plan stands, or how a move would change that. `upsets` are views of an earlier plan that are gone.
STANDING = np.dtype([("score", "f8"), ("changes", "i8"), ("upsets", "i8")])
_DIALS = np.dtype(
    [
        ("random", "u8"),
        ("work", "i8"),  # counted in visits to a friend
        ("change_price", "f8"),  # of each subgroup change beyond the budget
        ("least_price", "f8"),
        ("price_step", "f8"),  # the share by which that price moves after each turn
        ("trades", "i8"),  # how many are in use
        ("called", "i8"),  # how much of the queue is in use
        ("leeway", "i8"),  # by how much the move on trial may overfill a subgroup for now
    ]
)
_TRADE = np.dtype([("shopper", "i4"), ("here", "i4"), ("there", "i4"), ("arrives", "i4"), ("leaves", "i4")])
_CALL = np.dtype([("shopper", "i4"), ("here", "i4"), ("there", "i4")])
_MOST_TACTICS = 64
Record = Any  # one row of a structured array, which kernels change in place


class Chain(NamedTuple):
    shelves: Ints  # shoppers by places: the product there
    slot_of: NDArray[np.int16]  # products by shoppers
    sizes: Ints  # products by slots: how many see it there
    now: Record
    best_shelves: Ints
    best: Record
    strayed: NDArray[np.bool_]  # by shopper: whether their shelf may differ from the best plan's
    move: Record  # what the move on trial would add to `now`
    trades: NDArray[np.void]  # the move on trial, step by step
    queue: NDArray[np.void]  # shoppers called to join the move on trial
    calls: NDArray[np.int8]  # by shopper: how they stand to that move
    overrun: NDArray[np.int64]  # by tactic: work done beyond its share
    dials: Record


def new_chain(land: Landscape, shelves: Ints, standing: tuple[float, int, int], seed: int) -> Chain:
    shoppers = len(shelves)
    slot_of = np.full((land.nothing + 1, shoppers), land.nowhere, dtype=np.int16)
    slot_of[shelves[:, :-1], np.arange(shoppers)[:, None]] = land.slot_at[:-1]
    slot_of[land.nothing] = land.nowhere
    sizes = np.zeros((land.nothing + 1, land.nowhere + 1), dtype=np.int32)
    np.add.at(sizes, (shelves, land.slot_at), 1)
    steps = 4 + land.bench + int(np.diff(land.network.first_link).max())  # trade, back out, make room, drop, settle
    return Chain(
        shelves=shelves.copy(),
        slot_of=slot_of,
        sizes=sizes,
        now=_record(STANDING, standing),
        best_shelves=shelves.copy(),
        best=_record(STANDING, standing),
        strayed=np.zeros(shoppers, dtype=bool),
        move=_record(STANDING, (0.0, 0, 0)),
        trades=np.zeros(shoppers * steps, dtype=_TRADE),
        queue=np.zeros(3 * shoppers, dtype=_CALL),
        calls=np.zeros(shoppers, dtype=np.int8),
        overrun=np.zeros(_MOST_TACTICS, dtype=np.int64),
        dials=_record(_DIALS, (seed, 0, 0.0, 0.0, 0.0, 0, 0, 0)),
    )


def _record(dtype: np.dtype[np.void], fields: tuple[float, ...]) -> Record:
    return np.array([fields], dtype=dtype)[0]


@inline_step
def chance(chain: Chain) -> float:
    """A random number from 0 to below 1: the top bits of a linear congruential generator with Knuth's constants."""
    chain.dials.random = chain.dials.random * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return np.int64(chain.dials.random >> np.uint64(11)) * 2.0**-53


@inline_step
def pick(chain: Chain, count: int) -> int:
    return int(chance(chain) * count)


@inline_step
def place_of(land: Landscape, chain: Chain, shopper: int, product: int) -> int:
    """Where the shopper has the product: the bench if they do not see it."""
    place = chain.slot_of[product, shopper] * land.views
    while place < land.bench and chain.shelves[shopper, place] != product:
        place += 1
    return place


@inline_step
def exchange(land: Landscape, chain: Chain, shopper: int, here: int, there: int, arrives: int, leaves: int) -> None:
    """The one way in which shelves change: a product arrives here from there, and the one that was here goes there."""
    s, t = land.slot_at[here], land.slot_at[there]
    chain.shelves[shopper, here], chain.shelves[shopper, there] = arrives, leaves
    chain.slot_of[arrives, shopper], chain.slot_of[leaves, shopper] = s, t
    chain.slot_of[land.nothing, shopper] = land.nowhere
    chain.sizes[arrives, s] += 1
    chain.sizes[arrives, t] -= 1
    chain.sizes[leaves, s] -= 1
    chain.sizes[leaves, t] += 1
