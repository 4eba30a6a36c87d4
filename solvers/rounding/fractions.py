"""The relaxation's fractions, laid out for the kernels, with products numbered as in `ProblemArrays`."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.jit import kernel
from solvers.kernels.numba_support import by_reference
from solvers.kernels.problem_arrays import Ints, ProblemArrays
from solvers.kernels.score_delta import utilities
from solvers.problem import Floats
from solvers.relaxation import Relaxation

NEGLIGIBLE = 1e-3  # a smaller fraction is what an iterative solver leaves of a zero


class Lists(NamedTuple):
    """List i is the entries `starts[i]:starts[i + 1]`, the largest fraction first."""

    starts: NDArray[np.int64]
    items: Ints
    fractions: Floats  # the paper's x*(u,c,s), the same at each slot of a level


class Fractions(NamedTuple):
    levels: int
    level_of: NDArray[np.int64]  # by slot
    shoppers_for: Lists  # of shoppers, for product · levels + level
    products_for: Lists  # of products, for shopper · levels + level
    own_lp_utility: Floats  # levels by shoppers: the personal utility that the relaxation expects at a slot of weight 1
    link_lp_utility: Floats  # levels by links: the same for the social utility of the pair, both directions together
    overlap: Floats  # by link: the share of the walk that the relaxation has the pair spend together


def supported_products(relaxation: Relaxation) -> Ints:
    return np.unique(relaxation.products[(relaxation.fractions > NEGLIGIBLE).any(axis=1)])


def fractions_of(relaxation: Relaxation, data: ProblemArrays, products: Ints) -> Fractions:
    shoppers, links, levels = len(data.reached), len(data.network.friend), relaxation.fractions.shape[1]
    candidate, level = np.nonzero(relaxation.fractions > NEGLIGIBLE)
    shopper, product = relaxation.shoppers[candidate], np.searchsorted(products, relaxation.products[candidate])
    ahead = np.arange(data.no_slot) >= data.reached[:, None]
    slots_ahead = ahead @ np.eye(levels)[relaxation.slot_levels]
    fraction = relaxation.fractions[candidate, level] / np.maximum(slots_ahead[shopper, level], 1)
    fractions = Fractions(
        levels=levels,
        level_of=relaxation.slot_levels.astype(np.int64),
        shoppers_for=_lists(product * levels + level, len(products) * levels, shopper, fraction),
        products_for=_lists(shopper * levels + level, shoppers * levels, product, fraction),
        own_lp_utility=np.zeros((levels, shoppers)),
        link_lp_utility=np.zeros((levels, links)),
        overlap=np.zeros(links),
    )
    _add_up_lp_utilities(data, fractions, relaxation.level_sizes / data.no_slot, np.zeros(shoppers))
    return fractions


def _lists(keys: NDArray[np.intp], count: int, items: NDArray[np.intp], fractions: Floats) -> Lists:
    order = np.lexsort((-fractions, keys))
    return Lists(np.searchsorted(keys[order], np.arange(count + 1)), items[order].astype(np.int32), fractions[order])


@kernel
def _add_up_lp_utilities(data: ProblemArrays, lp: Fractions, level_shares: Floats, x: Floats) -> None:
    """Σ over products of value · (1 − λ) · p · x(u), and of value · λ · (τ + τ) · min(x(u), x(v)). x starts as 0."""
    net, shoppers_for = data.network, lp.shoppers_for
    for row in range(len(shoppers_for.starts) - 1):
        c, level = divmod(row, lp.levels)
        entries = range(shoppers_for.starts[row], shoppers_for.starts[row + 1])
        for entry in entries:
            x[shoppers_for.items[entry]] = shoppers_for.fractions[entry]
        for entry in entries:
            u = shoppers_for.items[entry]
            lp.own_lp_utility[level, u] += data.values[c] * (1 - data.social_weight) * net.preferences[c, u] * x[u]
            for link in range(net.first_link[u], net.first_link[u + 1]):
                both = min(x[u], x[net.friend[link]])
                mine, theirs = utilities(by_reference(net), u, c, link)
                lp.link_lp_utility[level, link] += data.values[c] * data.social_weight * (mine + theirs) * both
                lp.overlap[link] += level_shares[level] * both
        for entry in entries:
            x[shoppers_for.items[entry]] = 0.0
