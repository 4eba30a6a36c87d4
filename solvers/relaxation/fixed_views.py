"""The views that history and pins fix: what they earn among themselves, and what they offer to the others."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from solvers.jit import kernel
from solvers.problem import Floats, Problem
from solvers.relaxation.arcs import Arcs, is_pairwise
from solvers.relaxation.levels import Levels
from solvers.relaxation.open_views import OpenViews
from solvers.relaxation.sparse_tables import Flags, Integers, Table, table_of
from solvers.score import together


class _Anchored(NamedTuple):
    """The arcs that have a fixed view at one end or both."""

    products: Integers
    viewers: Integers
    friends: Integers
    viewer_slots: Integers  # −1 where that end is not fixed
    friend_slots: Integers
    gains: Floats
    apart: Floats


def fix_views(
    problem: Problem, levels: Levels, open_views: OpenViews, own: csr_array, arcs: Arcs
) -> tuple[float, Table, Arcs]:
    """An arc with both ends fixed is a constant, and one with one end fixed is a bonus. The rest are returned."""
    if not len(open_views.fixed):
        return 0.0, table_of(np.empty(0, dtype=np.int64), np.empty((0, len(levels.weights))), problem), arcs
    shoppers, slots, products = open_views.fixed.T
    slot_of = np.full(own.shape, -1, dtype=np.int32)
    np.maximum.at(slot_of, (products, shoppers), slots)
    anchored, rest = _split(arcs, slot_of)
    settled = (problem.slot_weights[slots] * own[products, shoppers]).sum()
    settled += _settled_company(problem, open_views, anchored, slot_of)
    return float(settled), _bonuses(problem, levels, open_views, anchored), rest


def _split(arcs: Arcs, slot_of: NDArray[np.int32]) -> tuple[_Anchored, Arcs]:
    kept = _loose_arcs(arcs, slot_of)
    hit = np.flatnonzero(~kept)
    hits_before = np.searchsorted(hit, arcs.starts)
    products, friendships = np.repeat(np.arange(len(slot_of)), np.diff(hits_before)), arcs.friendships[hit]
    ends = [shoppers.astype(np.int64)[friendships] for shoppers in (arcs.viewers, arcs.friends)]
    slots = [slot_of[products, shoppers] for shoppers in ends]
    anchored = _Anchored._make([products, *ends, *slots, arcs.gains[hit], arcs.apart[ends[0]]])
    return anchored, arcs._replace(
        starts=arcs.starts - hits_before, friendships=arcs.friendships[kept], gains=arcs.gains[kept]
    )


@kernel
def _loose_arcs(arcs: Arcs, slot_of: NDArray[np.int32]) -> Flags:
    """For each arc, whether neither of its ends is fixed."""
    loose = np.empty(len(arcs.friendships), dtype=np.bool_)
    for product in range(len(slot_of)):
        for arc in range(arcs.starts[product], arcs.starts[product + 1]):
            friendship = arcs.friendships[arc]
            loose[arc] = max(slot_of[product, arcs.viewers[friendship]], slot_of[product, arcs.friends[friendship]]) < 0
    return loose


def _settled_company(problem: Problem, open_views: OpenViews, arcs: _Anchored, slot_of: NDArray[np.int32]) -> float:
    """Where the arcs overstate, a view that no friend can still join counts at what its company truly gives."""
    weights, (shoppers, slots, products) = problem.slot_weights, open_views.fixed.T
    final = np.zeros(open_views.ahead.shape, dtype=bool) if is_pairwise(problem) else _out_of_reach(problem, open_views)
    met, both = arcs.viewer_slots == arcs.friend_slots, (arcs.viewer_slots >= 0) & (arcs.friend_slots >= 0)
    rates = np.where(met, ~final[arcs.viewers, arcs.viewer_slots], arcs.apart)
    total = float((arcs.gains * rates * weights[arcs.viewer_slots])[both].sum())
    repeated = slots != slot_of[products, shoppers]
    for shopper, slot, product in open_views.fixed[final[shoppers, slots] & ~repeated].tolist():
        present = [friend for friend in problem.friends[shopper] if slot_of[product, friend] == slot]
        worth = weights[slot] * problem.values[product] * problem.settings.social_weight
        total += worth * together(problem, shopper, present, product)
    for shopper, slot, product in open_views.fixed[repeated].tolist():  # history shows it twice: allow for every friend
        total += weights[slot] * arcs.gains[(arcs.viewers == shopper) & (arcs.products == product)].sum()
    return total


def _out_of_reach(problem: Problem, open_views: OpenViews) -> Flags:
    """Shoppers by slots: whether none of the shopper's friends has a view left to choose there."""
    choosing = open_views.choosing
    return np.array([~choosing[list(friends)].any(axis=0) for friends in problem.friends])


def _bonuses(problem: Problem, levels: Levels, open_views: OpenViews, arcs: _Anchored) -> Table:
    """Teleport pays at any level. The rest needs the fixed view's slot, which must be open to the other shopper."""
    count, free_viewer = len(problem.shoppers), arcs.viewer_slots < 0
    free, slots = np.where(free_viewer, arcs.viewers, arcs.friends), np.maximum(arcs.viewer_slots, arcs.friend_slots)
    fixed_keys = open_views.fixed[:, 2] * count + open_views.fixed[:, 0]
    keys, row_of = np.unique(np.append(arcs.products * count + free, fixed_keys), return_inverse=True)
    rows, there = np.empty((len(keys), len(levels.weights))), problem.slot_weights[slots]
    afar, near = arcs.gains * arcs.apart, arcs.gains * (1 - arcs.apart) * there * open_views.choosing[free, slots]
    for level, weight in enumerate(levels.weights):
        bonuses = afar * np.where(free_viewer, weight, there) + near * (levels.parts[:, level] > 0)[slots]
        rows[:, level] = np.bincount(row_of[: len(free)], bonuses, len(keys))
    rows[row_of[len(free) :]] = -np.inf
    return table_of(keys, rows, problem)
