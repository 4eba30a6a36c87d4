"""A plan while it is rounded, and the subgroup on trial: its members are seated at once, and can be unseated.

In the formulas u is a shopper, v a friend, c a product and s a slot.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.rounding.fractions import Fractions
from solvers.search.changes import changes_added
from solvers.search.gain import shift_gain
from solvers.search.landscape import Ints, Landscape
from solvers.search.state import Chain, Record, exchange
from solvers.search.steps import step

TERMS = np.dtype(
    [
        ("ratio", "f8"),  # AVG-D's r: how much of the relaxation's promise a view must make up for
        ("price", "f8"),  # of a subgroup change
        ("allowance", "i8"),  # the most subgroup changes; -1 to take no notice of them
        ("size", "i8"),  # of the subgroup on trial
        ("merit", "f8"),  # of the subgroup on trial
        ("invitation", "i8"),  # counts the rounds in which friends were asked to join
    ]
)


class Sketch(NamedTuple):
    land: Landscape
    lp: Fractions
    chain: Chain
    room: Ints  # shoppers by slots: how many views are still open
    voids: Ints  # shoppers by slots: how many of the cell's draws were voided
    members: Ints  # of the subgroup on trial, in the order in which they came
    invited: NDArray[np.int64]  # by shopper: the last round in which they were asked
    end_together: NDArray[np.bool_]  # by link: whether the pair should share at the last slot
    terms: Record


@step
def eligible(sk: Sketch, u: int, c: int, s: int) -> bool:
    """A further view is optional, so it is never spent on a product that earns nothing."""
    land, chain = sk.land, sk.chain
    if sk.room[u, s] == 0 or chain.slot_of[c, u] != land.nowhere or chain.sizes[c, s] >= land.size_caps[c]:
        return False
    return land.allowed[land.rule_set[u, s], c] and (sk.room[u, s] == land.views or land.values[c] > 0)


@step
def merit_of(sk: Sketch, u: int, c: int, s: int) -> float:
    """The gain in score, less ratio · the promise that the view uses up, less the price of partings.

    A pair's promise lasts while both have room. A pair who share at the next slot are charged when one takes a view
    here, and refunded when the other takes the same.
    """
    land, chain, terms, net = sk.land, sk.chain, sk.terms, sk.land.network
    level = sk.lp.level_of[s]
    promise, partings = sk.lp.own_promise[level, u], 0
    for link in range(net.first_link[u], net.first_link[u + 1]):
        if sk.room[net.friend[link], s] >= sk.room[u, s]:
            promise += sk.lp.link_promise[level, link]
    if terms.allowance >= 0:
        partings = changes_added(land, chain, u, _open_place(sk, u, s), c)
        for link in range(net.first_link[u], net.first_link[u + 1]):
            if must_meet(sk, u, link, s):
                v = net.friend[link]
                partings += -1 if chain.slot_of[c, v] == s else int(sk.room[v, s] > 0)
    gain = shift_gain(land, chain, u, c, land.nowhere, s)
    return gain - terms.ratio * land.weights[s] * promise / land.views - terms.price * partings


@step
def must_meet(sk: Sketch, u: int, link: int, s: int) -> bool:
    """Whether the pair share at the next slot, and do not yet at this one."""
    v = sk.land.network.friend[link]
    later = sk.end_together[link] if s + 1 == sk.land.nowhere else _share(sk, u, v, s + 1)
    return later and not _share(sk, u, v, s)


@step
def seat(sk: Sketch, u: int, c: int, s: int, merit: float) -> None:
    place = _open_place(sk, u, s)
    if sk.terms.allowance >= 0:
        sk.chain.now.changes += changes_added(sk.land, sk.chain, u, place, c)
    exchange(sk.land, sk.chain, u, place, sk.land.bench, c, sk.land.nothing)
    sk.room[u, s] -= 1
    sk.members[sk.terms.size] = u
    sk.terms.size += 1
    sk.terms.merit += merit


@step
def unseat(sk: Sketch, index: int, c: int, s: int) -> None:
    """The last member takes this one's index. The caller puts the merit right."""
    u = sk.members[index]
    sk.terms.size -= 1
    sk.members[index] = sk.members[sk.terms.size]
    sk.room[u, s] += 1
    place = _open_place(sk, u, s)
    if sk.terms.allowance >= 0:
        sk.chain.now.changes += changes_added(sk.land, sk.chain, u, place, sk.land.nothing)
    exchange(sk.land, sk.chain, u, place, sk.land.bench, sk.land.nothing, c)


@step
def cut_back(sk: Sketch, c: int, s: int, size: int, merit: float) -> None:
    """Back to the first so many members, who had this merit."""
    while sk.terms.size > size:
        unseat(sk, sk.terms.size - 1, c, s)
    sk.terms.merit = merit


@step
def withdraw(sk: Sketch, c: int, s: int) -> None:
    cut_back(sk, c, s, 0, 0.0)


@step
def commit(sk: Sketch) -> None:
    sk.terms.size, sk.terms.merit = 0, 0.0


@step
def stranded(sk: Sketch, u: int, c: int, s: int) -> bool:
    """Whether u's newest view, c, is shared with no friend although another view has to be the primary one."""
    land = sk.land
    earlier = range(s * land.views, _open_place(sk, u, s) - 1)
    if len(earlier) == 0 or _has_company(sk, u, c, s):
        return False
    primaries = 0
    for place in earlier:
        primaries += land.locked[u, place] or not _has_company(sk, u, sk.chain.shelves[u, place], s)
    return primaries > 0


@step
def _has_company(sk: Sketch, u: int, c: int, s: int) -> bool:
    net, friends = sk.land.network, 0
    for link in range(net.first_link[u], net.first_link[u + 1]):
        friends += sk.chain.slot_of[c, net.friend[link]] == s
    return friends > 0


@step
def _share(sk: Sketch, u: int, v: int, s: int) -> bool:
    common = 0
    for place in range(s * sk.land.views, (s + 1) * sk.land.views):
        common += sk.chain.slot_of[sk.chain.shelves[u, place], v] == s
    return common > 0


@step
def _open_place(sk: Sketch, u: int, s: int) -> int:
    return (s + 1) * sk.land.views - sk.room[u, s]
