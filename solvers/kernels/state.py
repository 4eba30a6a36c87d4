"""What one chain of the search holds and changes."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.kernels.numba_support import inline_subroutine, subroutine
from solvers.kernels.problem_arrays import Ints, ProblemArrays

# How a plan stands, or how a move would change that. `deviations` are views of an earlier plan that are gone.
EVALUATION = np.dtype([("score", "f8"), ("changes", "i8"), ("deviations", "i8")])
_SCALARS = np.dtype(
    [
        ("random", "u8"),
        ("work", "i8"),  # counted in visits to a friend
        ("change_price", "f8"),  # of each subgroup change beyond the budget
        ("least_price", "f8"),
        ("price_step", "f8"),  # the share by which that price moves after each turn
        ("trades", "i8"),  # how many are in use
        ("called", "i8"),  # how much of the queue is in use
        ("overfill", "i8"),  # by how much the move on trial may overfill a subgroup for now
        ("rebuilding", "?"),  # whether a section is half done, so that it may be mixed or short of products for now
    ]
)
_TRADE = np.dtype([("shopper", "i4"), ("here", "i4"), ("there", "i4"), ("arrives", "i4"), ("leaves", "i4")])
_CALL = np.dtype([("shopper", "i4"), ("here", "i4"), ("there", "i4")])
_MOST_MOVE_TYPES = 64
Record = Any  # one row of a structured array, which kernels change in place


class Chain(NamedTuple):
    shelves: Ints  # shoppers by places: the product there
    slot_of: NDArray[np.int16]  # products by shoppers
    sizes: Ints  # products by slots: how many see it there
    counts: NDArray[np.int16]  # shoppers by quotas
    now: Record
    best_shelves: Ints
    best: Record
    dirty: NDArray[np.bool_]  # by shopper: whether their shelf may differ from the best plan's
    move: Record  # what the move on trial would add to `now`
    trades: NDArray[np.void]  # the move on trial, step by step
    queue: NDArray[np.void]  # shoppers called to join the move on trial
    calls: NDArray[np.int8]  # by shopper: how they stand to that move
    overrun: NDArray[np.int64]  # by move type: work done beyond its share
    scalars: Record


def new_chain(data: ProblemArrays, shelves: Ints, evaluation: tuple[float, int, int], seed: int) -> Chain:
    shoppers = len(shelves)
    slot_of = np.full((data.no_product + 1, shoppers), data.no_slot, dtype=np.int16)
    slot_of[shelves[:, :-1], np.arange(shoppers)[:, None]] = data.slot_at[:-1]
    slot_of[data.no_product] = data.no_slot
    sizes = np.zeros((data.no_product + 1, data.no_slot + 1), dtype=np.int32)
    np.add.at(sizes, (shelves, data.slot_at), 1)
    steps = 4 + data.unseen + int(np.diff(data.network.first_link).max())  # trade, back out, make room, drop, rejoin
    steps += 6 * int(np.diff(data.assortment.first_place).max(initial=0))  # clear, refill, join, even out twice
    steps += int(data.assortment.least.sum(axis=1).max())
    return Chain(
        shelves=shelves.copy(),
        slot_of=slot_of,
        sizes=sizes,
        counts=_quota_counts(data, shelves),
        now=_record(EVALUATION, evaluation),
        best_shelves=shelves.copy(),
        best=_record(EVALUATION, evaluation),
        dirty=np.zeros(shoppers, dtype=bool),
        move=_record(EVALUATION, (0.0, 0, 0)),
        trades=np.zeros(shoppers * steps, dtype=_TRADE),
        queue=np.zeros(3 * shoppers, dtype=_CALL),
        calls=np.zeros(shoppers, dtype=np.int8),
        overrun=np.zeros(_MOST_MOVE_TYPES, dtype=np.int64),
        scalars=_record(_SCALARS, (seed, 0, 0.0, 0.0, 0.0, 0, 0, 0, False)),
    )


def _quota_counts(data: ProblemArrays, shelves: Ints) -> NDArray[np.int16]:
    first, counts = data.assortment.first_quota, np.zeros(data.assortment.most.shape, dtype=np.int16)
    for rank in range(np.diff(first).max() if counts.size else 0):
        shoppers, places = np.nonzero(np.diff(first)[shelves[:, :-1]] > rank)
        np.add.at(counts, (shoppers, data.assortment.quotas[first[shelves[shoppers, places]] + rank]), 1)
    return counts


def _record(dtype: np.dtype[np.void], fields: tuple[float, ...]) -> Record:
    return np.array([fields], dtype=dtype)[0]


@inline_subroutine
def chance(chain: Chain) -> float:
    """A random number from 0 to below 1: the top bits of a linear congruential generator with Knuth's constants."""
    chain.scalars.random = chain.scalars.random * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return np.int64(chain.scalars.random >> np.uint64(11)) * 2.0**-53


@inline_subroutine
def pick(chain: Chain, count: int) -> int:
    return int(chance(chain) * count)


@inline_subroutine
def place_of(data: ProblemArrays, chain: Chain, shopper: int, product: int) -> int:
    """Where the shopper has the product: `unseen` if they do not see it."""
    place = chain.slot_of[product, shopper] * data.views
    while place < data.unseen and chain.shelves[shopper, place] != product:
        place += 1
    return place


@inline_subroutine
def exchange(data: ProblemArrays, chain: Chain, shopper: int, here: int, there: int, arrives: int, leaves: int) -> None:
    """The one way in which shelves change: a product arrives here from there, and the one that was here goes there."""
    s, t = data.slot_at[here], data.slot_at[there]
    chain.shelves[shopper, here], chain.shelves[shopper, there] = arrives, leaves
    chain.slot_of[arrives, shopper], chain.slot_of[leaves, shopper] = s, t
    chain.slot_of[data.no_product, shopper] = data.no_slot
    chain.sizes[arrives, s] += 1
    chain.sizes[arrives, t] -= 1
    chain.sizes[leaves, s] -= 1
    chain.sizes[leaves, t] += 1
    if there == data.unseen and len(data.assortment.quotas) > 0:
        _count(data, chain, shopper, arrives, 1)
        _count(data, chain, shopper, leaves, -1)


@subroutine
def _count(data: ProblemArrays, chain: Chain, shopper: int, product: int, step: int) -> None:
    for entry in range(data.assortment.first_quota[product], data.assortment.first_quota[product + 1]):
        chain.counts[shopper, data.assortment.quotas[entry]] += step
