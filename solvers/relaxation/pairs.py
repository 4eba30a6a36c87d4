"""The arcs that join two candidates, with the two directions of a friendship side by side."""

from typing import NamedTuple

import numpy as np

from solvers.jit import kernel
from solvers.problem import Floats
from solvers.relaxation.arcs import Arcs
from solvers.relaxation.objective import Objective
from solvers.relaxation.sparse_tables import Integers


class Pairs(NamedTuple):
    """Two friends' candidates for one product, and what they gain from each other."""

    keys: Integers
    ends: Integers  # 2 by pairs
    gains: Floats  # a row for each end, or for each rate at which a gain can be had

    def at_level(self, views: Integers, weight: float) -> "Pairs":
        """Those that gain something at a level of this weight, where both have a variable in `views`."""
        here = np.flatnonzero((views[self.ends] >= 0).all(axis=0) & (weight * self.gains[0] > 0))
        return Pairs(self.keys[here], self.ends.take(here, axis=1), weight * self.gains.take(here, axis=1))


def pairs_of(objective: Objective, keys: Integers) -> Pairs:
    arcs, count, catalog = objective.arcs, len(objective.problem.shoppers), len(objective.problem.products)
    shoppers, products = np.divmod(keys, catalog)
    order = np.argsort(products, kind="stable")
    starts = np.searchsorted(products[order], np.arange(catalog + 1))
    found = np.empty((3, len(arcs.friendships)), dtype=np.int64)  # most of it is never touched, and takes no memory
    inner, viewers, friends = found[:, : _find_inner_arcs(arcs, starts, order, shoppers, np.full(count, -1), found)]
    first, second = np.minimum(viewers, friends), np.maximum(viewers, friends)
    pair_keys = (shoppers[first] * count + shoppers[second]) * catalog + products[first]
    pair_keys, pair_of = np.unique(pair_keys, return_inverse=True)
    ends, pair_gains = np.empty((2, len(pair_keys)), dtype=np.int64), np.zeros((2, len(pair_keys)))
    ends[0, pair_of], ends[1, pair_of] = first, second
    pair_gains[(viewers > friends).astype(np.int64), pair_of] = arcs.gains[inner]
    return Pairs(pair_keys, ends, pair_gains)


@kernel
def _find_inner_arcs(
    arcs: Arcs, starts: Integers, order: Integers, shoppers: Integers, candidate_of: Integers, found: Integers
) -> int:
    """Lists each arc between two candidates, and the two. `order` has the candidates product by product."""
    count = 0
    for product in range(len(starts) - 1):
        if starts[product + 1] - starts[product] < 2:
            continue
        for place in range(starts[product], starts[product + 1]):
            candidate_of[shoppers[order[place]]] = order[place]
        for arc in range(arcs.starts[product], arcs.starts[product + 1]):
            viewer, friend = (
                candidate_of[arcs.viewers[arcs.friendships[arc]]],
                candidate_of[arcs.friends[arcs.friendships[arc]]],
            )
            if viewer >= 0 and friend >= 0:
                found[0, count], found[1, count], found[2, count] = arc, viewer, friend
                count += 1
        for place in range(starts[product], starts[product + 1]):
            candidate_of[shoppers[order[place]]] = -1
    return count
