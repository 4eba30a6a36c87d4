"""Social utility, overstated just enough to be a sum over pairs of views."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from solvers.problem import Floats, Problem
from solvers.relaxation.pdhg_kernels import Positions
from solvers.relaxation.sparse_tables import Integers


class Arcs(NamedTuple):
    """What a viewer gains, at most, from a friend who sees the same product: never negative, and before slot weight.

    The arcs of product c are `starts[c]:starts[c + 1]`. The whole of a gain is earned at the same slot, and the
    viewer's `apart` share of it at different slots.
    """

    starts: Integers
    friendships: Positions
    gains: Floats
    viewers: Positions  # for each friendship
    friends: Positions  # for each friendship
    apart: Floats  # for each shopper


def is_pairwise(problem: Problem) -> bool:
    """Whether the arcs state social utility exactly."""
    losses = (problem.values < 0).any() or any(utility < 0 for utility in problem.social.values())
    factors, discount = set(problem.settings.crowd_factors), problem.settings.teleport_discount
    return not (losses or problem.group_social or len(factors) > 1 or min(factors) < discount)


def best_factors(problem: Problem) -> Floats:
    """For each shopper, the highest crowd factor that they have the friends for, or the teleport discount if higher."""
    best = np.maximum.accumulate(np.maximum(problem.settings.crowd_factors, problem.settings.teleport_discount))
    return best[np.clip([len(friends) for friends in problem.friends], 1, len(best)) - 1]


def arcs_of(problem: Problem, liking: csr_array) -> Arcs:
    """λ · value(c) · τ(u,v,c) at the best crowd factor that u can reach; a loss counts as 0.

    `liking` is value(c) · p(u,c), products by shoppers.
    """
    settings, shoppers = problem.settings, len(problem.shoppers)
    viewers, friends = np.array(list(problem.friendships), dtype=np.uint32).reshape(-1, 2).T.copy()
    factors = best_factors(problem)
    apart = np.divide(settings.teleport_discount, factors, out=np.zeros(shoppers), where=factors > 0)

    strengths = factors[viewers] * np.fromiter(problem.friendships.values(), dtype=float)
    friendships = np.arange(len(viewers), dtype=np.int32)
    matrix = liking @ csr_array(
        (strengths, (friends.astype(np.int32), friendships)), shape=(shoppers, len(friendships))
    )
    if given := _given_gains(problem, factors):
        places = tuple(np.array(list(given), dtype=np.int32).T)
        replaced = matrix * csr_array((np.ones(len(given)), places), shape=matrix.shape)
        matrix = matrix - replaced + csr_array((list(given.values()), places), shape=matrix.shape)
    np.maximum(matrix.data, 0, out=matrix.data)
    matrix.data *= settings.social_weight
    matrix.eliminate_zeros()
    starts, friendships = matrix.indptr.astype(np.int64), matrix.indices.astype(np.int32, copy=False).view(np.uint32)
    return Arcs(starts, friendships, matrix.data, viewers, friends, apart)


def _given_gains(problem: Problem, factors: Floats) -> dict[tuple[int, int], float]:
    """By (product, friendship), the gains of social.csv, raised until they cover every row of group_social.csv."""
    if not problem.social and not problem.group_social:
        return {}
    friendships = {friendship: position for position, friendship in enumerate(problem.friendships)}

    def pairwise(viewer: int, friend: int, product: int) -> float:
        return max(0.0, factors[viewer] * problem.values[product] * problem.social_utility(viewer, friend, product))

    given = {
        (product, friendships[viewer, friend]): pairwise(viewer, friend, product)
        for viewer, friend, product in problem.social
    }
    for (viewer, company, product), utility in problem.group_social.items():
        gains = {
            (product, friendships[viewer, friend]): pairwise(viewer, friend, product) for friend in sorted(company)
        }
        gains |= {arc: given[arc] for arc in gains if arc in given}
        shortfall = max(0.0, problem.values[product] * utility - sum(gains.values()))
        given |= {arc: gain + shortfall / len(gains) for arc, gain in gains.items()}
    return given
