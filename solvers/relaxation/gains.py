"""The score, overstated just enough to be a sum of terms in one view or two. All is laid out product by product."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from solvers.problem import Floats, Problem
from solvers.relaxation.levels import Levels, levels_of
from solvers.relaxation.openings import Openings, openings_of
from solvers.relaxation.steps import Positions

Integers = NDArray[np.int64]


class Table(NamedTuple):
    """Rows of numbers for some shoppers. Those of product c are `starts[c]:starts[c + 1]`, by rising shopper."""

    starts: Integers
    shoppers: Integers
    rows: Floats

    @property
    def products(self) -> Integers:
        return np.repeat(np.arange(len(self.starts) - 1), np.diff(self.starts))


class Arcs(NamedTuple):
    """What a viewer gains, at most, from a friend who sees the same product: never negative, and before slot weight.

    The arcs of product c are `starts[c]:starts[c + 1]`. The whole of a gain is earned at the same slot, and the
    viewer's `apart` share of it at different slots.
    """

    starts: Integers
    ties: Positions
    gains: Floats
    viewers: Positions  # for each tie
    friends: Positions  # for each tie
    apart: Floats  # for each shopper


@dataclass(frozen=True, eq=False)
class Gains:
    """No plan scores more than `settled`, plus `own` and `bonus` for each view that it chooses, plus its arcs."""

    problem: Problem
    levels: Levels
    openings: Openings
    settled: float  # what the fixed views earn among themselves
    own: Table  # one column: (1 − λ) · p(u,c) · value(c)
    bonus: Table  # a column per level, in score: from friends' fixed views, or −∞ where the shopper's own is fixed
    arcs: Arcs  # between views that are not fixed


def gains_of(problem: Problem) -> Gains:
    levels = levels_of(problem)
    openings = openings_of(problem, levels)
    liking = csr_array(problem.preferences.T)
    liking.data = liking.data * np.repeat(problem.values, np.diff(liking.indptr))
    own = (1 - problem.settings.social_weight) * liking
    settled, bonus, arcs = _fix_views(problem, levels, openings, own, _arcs(problem, liking))
    return Gains(problem, levels, openings, settled, _table(own, own.data[:, None]), bonus, arcs)


def table_of(keys: Integers, rows: Floats, problem: Problem) -> Table:
    """`keys` are product · shoppers + shopper, and rise."""
    products, shoppers = np.divmod(keys, len(problem.shoppers))
    return Table(np.searchsorted(products, np.arange(len(problem.products) + 1)), shoppers, np.ascontiguousarray(rows))


def _table(matrix: csr_array, rows: Floats) -> Table:
    return Table(matrix.indptr.astype(np.int64), matrix.indices.astype(np.int64), np.ascontiguousarray(rows))


def _arcs(problem: Problem, liking: csr_array) -> Arcs:
    """λ · value(c) · τ(u,v,c) at the best crowd factor that u can reach; a loss counts as 0."""
    settings, shoppers = problem.settings, len(problem.shoppers)
    viewers, friends = np.array(list(problem.friendships), dtype=np.uint32).reshape(-1, 2).T.copy()
    best_factors = np.maximum.accumulate(np.maximum(settings.crowd_factors, settings.teleport_discount))
    factors = best_factors[np.clip(np.bincount(viewers, minlength=shoppers), 1, len(best_factors)) - 1]
    apart = np.divide(settings.teleport_discount, factors, out=np.zeros(shoppers), where=factors > 0)

    strengths = factors[viewers] * np.fromiter(problem.friendships.values(), dtype=float)
    ties = np.arange(len(viewers), dtype=np.int32)
    matrix = liking @ csr_array((strengths, (friends.astype(np.int32), ties)), shape=(shoppers, len(ties)))
    if given := _given_gains(problem, factors):
        places = tuple(np.array(list(given), dtype=np.int32).T)
        replaced = matrix * csr_array((np.ones(len(given)), places), shape=matrix.shape)
        matrix = matrix - replaced + csr_array((list(given.values()), places), shape=matrix.shape)
    matrix.data = settings.social_weight * np.maximum(matrix.data, 0)
    matrix.eliminate_zeros()
    starts, ties = matrix.indptr.astype(np.int64), matrix.indices.astype(np.int32, copy=False).view(np.uint32)
    return Arcs(starts, ties, matrix.data, viewers, friends, apart)


def _given_gains(problem: Problem, factors: Floats) -> dict[tuple[int, int], float]:
    """By (product, tie), the gains that social.csv sets, raised until they cover every row of group_social.csv."""
    if not problem.social and not problem.group_social:
        return {}
    ties = {tie: position for position, tie in enumerate(problem.friendships)}

    def pairwise(viewer: int, friend: int, product: int) -> float:
        return max(0.0, factors[viewer] * problem.values[product] * problem.social_utility(viewer, friend, product))

    given = {
        (product, ties[viewer, friend]): pairwise(viewer, friend, product) for viewer, friend, product in problem.social
    }
    for (viewer, company, product), utility in problem.group_social.items():
        gains = {(product, ties[viewer, friend]): pairwise(viewer, friend, product) for friend in sorted(company)}
        gains |= {arc: given[arc] for arc in gains if arc in given}
        shortfall = max(0.0, problem.values[product] * utility - sum(gains.values()))
        given |= {arc: gain + shortfall / len(gains) for arc, gain in gains.items()}
    return given


def _fix_views(
    problem: Problem, levels: Levels, openings: Openings, own: csr_array, arcs: Arcs
) -> tuple[float, Table, Arcs]:
    """An arc with both ends fixed is a constant. One with one end fixed is a bonus for the view at its other end."""
    shoppers, weights = len(problem.shoppers), problem.slot_weights
    if not len(openings.fixed):
        return 0.0, table_of(np.empty(0, dtype=np.int64), np.empty((0, len(levels.weights))), problem), arcs
    fixed_shoppers, fixed_slots, fixed_products = openings.fixed.T
    slot_of = np.full(own.shape, -1, dtype=np.int32)
    np.maximum.at(slot_of, (fixed_products, fixed_shoppers), fixed_slots)
    touching, products, viewer_slots, friend_slots = _arcs_at_fixed_views(arcs, slot_of)
    viewers, friends, gains = arcs.viewers[arcs.ties[touching]], arcs.friends[arcs.ties[touching]], arcs.gains[touching]
    apart = arcs.apart[viewers]

    both = (viewer_slots >= 0) & (friend_slots >= 0)
    settled = (weights[fixed_slots] * own[fixed_products, fixed_shoppers]).sum()
    settled += (gains * weights[viewer_slots] * np.where(viewer_slots == friend_slots, 1, apart))[both].sum()
    for shopper, slot, product in openings.fixed[fixed_slots != slot_of[fixed_products, fixed_shoppers]]:
        settled += weights[slot] * gains[(viewers == shopper) & (products == product)].sum()  # history shows it twice

    free, slots = np.where(viewer_slots < 0, viewers, friends), np.maximum(viewer_slots, friend_slots)
    can_meet = (levels.parts[slots] > 0) & openings.ahead[free, slots, None]
    paid_at = np.where(viewer_slots[:, None] < 0, levels.weights, weights[slots, None])
    bonuses = gains[:, None] * (apart[:, None] * paid_at + can_meet * ((1 - apart) * weights[slots])[:, None])
    keys = np.concatenate([products * shoppers + free, fixed_products * shoppers + fixed_shoppers])
    keys, row_of = np.unique(keys, return_inverse=True)
    rows = np.column_stack([np.bincount(row_of[: len(free)], column, len(keys)) for column in bonuses.T]).astype(float)
    rows[row_of[len(free) :]] = -np.inf

    starts = arcs.starts - np.searchsorted(touching, arcs.starts)
    rest = arcs._replace(starts=starts, ties=np.delete(arcs.ties, touching), gains=np.delete(arcs.gains, touching))
    return float(settled), table_of(keys, rows, problem), rest


def _arcs_at_fixed_views(arcs: Arcs, slot_of: NDArray[np.int32]) -> tuple[Integers, Integers, Integers, Integers]:
    """Which arcs have a fixed end, their products, and the slots of their viewers and friends (−1 if not fixed)."""
    counts = np.diff(arcs.starts)
    near = np.flatnonzero(np.repeat((slot_of >= 0).any(axis=1), counts))
    products = np.searchsorted(arcs.starts, near, side="right") - 1
    viewer_slots, friend_slots = (slot_of[products, ends[arcs.ties[near]]] for ends in (arcs.viewers, arcs.friends))
    touching = (viewer_slots >= 0) | (friend_slots >= 0)
    return near[touching], products[touching], viewer_slots[touching], friend_slots[touching]
