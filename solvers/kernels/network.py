"""Preferences, friendships and social utilities as flat arrays, for the products that the search considers.

A *link* is a pair of friends seen from one end. A shopper's links are consecutive, in the order of their friends.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.problem import Floats, Problem


class Network(NamedTuple):
    preferences: NDArray[np.float32]  # products by shoppers
    first_link: NDArray[np.uint32]  # by shopper, and one more
    friend: NDArray[np.uint32]  # by link
    strength_out: NDArray[np.float32]  # by link: the strength of the shopper's friendship with the friend
    strength_in: NDArray[np.float32]  # by link: the strength of the friend's friendship with the shopper
    given_at: NDArray[np.int32]  # products by shoppers: a row of `given`, or -1; no rows if no utility is given
    given: Floats  # from that row on, for each link of the shopper: τ(shopper, friend) and τ(friend, shopper)


class Groupwise(NamedTuple):
    """What makes company worth more or less than the sum of its pairs."""

    applies: NDArray[np.bool_]  # by product
    counts: NDArray[np.bool_]  # by link: whether the shopper names the friend as one
    crowd_factors: Floats
    marks: NDArray[np.uint64]  # by shopper: random bits; a set of friends is known by their exclusive or
    keys: NDArray[np.uint64]  # ascending, one for each group-wise utility
    utilities: Floats


def network_of(problem: Problem, products: NDArray[np.int32]) -> Network:
    shoppers = len(problem.shoppers)
    preferences = np.zeros((len(products) + 1, shoppers), dtype=np.float32)
    liked = problem.preferences[:, products].tocoo()
    preferences[liked.col, liked.row] = liked.data
    links = _links(problem)
    network = Network(
        preferences=preferences,
        first_link=np.searchsorted(links[:, 0], np.arange(shoppers + 1)).astype(np.uint32),
        friend=links[:, 1].astype(np.uint32),
        strength_out=np.array([problem.friendships.get((u, v), 0.0) for u, v in links.tolist()], dtype=np.float32),
        strength_in=np.array([problem.friendships.get((v, u), 0.0) for u, v in links.tolist()], dtype=np.float32),
        given_at=np.empty((0, 0), dtype=np.int32),
        given=np.empty((0, 2)),
    )
    return _with_given_utilities(network, problem, products) if problem.social else network


def groupwise_of(problem: Problem, products: NDArray[np.int32]) -> Groupwise:
    number = {product: position for position, product in enumerate(products.tolist())}
    marks = np.random.default_rng(0).integers(2**64, size=len(problem.shoppers), dtype=np.uint64)
    applies = np.full(len(products) + 1, set(problem.settings.crowd_factors) != {1.0})
    utilities = {}
    for (shopper, friends, product), utility in problem.group_social.items():
        if product in number:
            applies[number[product]] = True
            company = int(np.bitwise_xor.reduce(marks[list(friends)]))
            utilities[company ^ (number[product] * len(marks) + shopper)] = utility
    keys = sorted(utilities)
    return Groupwise(
        applies=applies,
        counts=np.array([(u, v) in problem.friendships for u, v in _links(problem).tolist()], dtype=bool),
        crowd_factors=np.array(problem.settings.crowd_factors),
        marks=marks,
        keys=np.array(keys, dtype=np.uint64),
        utilities=np.array([utilities[key] for key in keys], dtype=np.float64),
    )


def _links(problem: Problem) -> NDArray[np.int64]:
    links = np.concatenate([problem.pairs, problem.pairs[:, ::-1]])
    return links[np.lexsort(links.T[::-1])]


def _with_given_utilities(network: Network, problem: Problem, products: NDArray[np.int32]) -> Network:
    """Spell out all of a shopper's links for each product that has a given utility on any of them."""
    rows = np.array(list(problem.social))
    considered = np.isin(rows[:, 2], products)
    shopper, friend, product = rows[considered].T
    product, utility = np.searchsorted(products, product), np.array(list(problem.social.values()))[considered]

    spelt_out = np.zeros(network.preferences.shape, dtype=bool)
    spelt_out[product, shopper] = spelt_out[product, friend] = True
    first_link = network.first_link.astype(np.int64)
    of_product, of_shopper = np.nonzero(spelt_out)
    lengths = np.diff(first_link)[of_shopper]
    given_at = np.full(spelt_out.shape, -1, dtype=np.int32)
    given_at[spelt_out] = np.cumsum(lengths) - lengths

    link = np.arange(lengths.sum()) + np.repeat(first_link[of_shopper] - given_at[spelt_out], lengths)
    c, u, v = np.repeat(of_product, lengths), np.repeat(of_shopper, lengths), network.friend[link]
    usual = [
        network.strength_out[link] * network.preferences[c, v],
        network.strength_in[link] * network.preferences[c, u],
    ]
    given = np.column_stack(usual).astype(np.float64)
    link_keys = _links(problem) @ [len(problem.shoppers), 1]
    for direction, (one, other) in enumerate([(shopper, friend), (friend, shopper)]):
        offset = np.searchsorted(link_keys, one * len(problem.shoppers) + other) - first_link[one]
        given[given_at[product, one] + offset, direction] = utility
    return network._replace(given_at=given_at, given=given)
