"""Co-display subgroup formation: who sees the focal product c at the focal slot s."""

import numpy as np

from solvers.jit import kernel
from solvers.rounding.sketch import (
    Sketch,
    commit,
    cut_back,
    eligible,
    merit_of,
    must_meet,
    seat,
    stranded,
    unseat,
    withdraw,
)
from solvers.search.landscape import Ints
from solvers.search.steps import lend, step

_TOP_UP_RATIO = 0.5  # the relaxation's promise is no longer to be had in full for the cells that are left


@step
def takers_of(sk: Sketch, c: int, s: int) -> range:
    row = c * sk.lp.levels + sk.lp.level_of[s]
    return range(sk.lp.takers.starts[row], sk.lp.takers.starts[row + 1])


@step
def mend(sk: Sketch, c: int, s: int) -> None:
    """Makes the subgroup on trial legal, and lets in friends for whom it pays. It may end up empty."""
    changes = sk.terms.allowance >= 0
    if changes:
        _bring_companions(sk, c, s)
        _drop_costly(sk, c, s)
    _invite_friends(sk, c, s)
    for index in range(sk.terms.size - 1, -1, -1):
        u = sk.members[index]
        if stranded(sk, u, c, s):
            unseat(sk, index, c, s)
            sk.terms.merit -= merit_of(sk, u, c, s)
    if changes and sk.chain.now.changes > sk.terms.allowance:
        withdraw(sk, c, s)


@step
def _bring_companions(sk: Sketch, c: int, s: int) -> None:
    """Those who share with a member at the next slot come along, and theirs in turn, as far as pays best."""
    net, terms = sk.land.network, sk.terms
    best_size, best_merit, index = terms.size, terms.merit, 0
    while index < terms.size:
        u = sk.members[index]
        for link in range(net.first_link[u], net.first_link[u + 1]):
            v = net.friend[link]
            if eligible(sk, v, c, s) and must_meet(sk, u, link, s):
                seat(sk, v, c, s, merit_of(sk, v, c, s))
                if terms.merit > best_merit:
                    best_size, best_merit = terms.size, terms.merit
        index += 1
    cut_back(sk, c, s, best_size, best_merit)


@step
def _drop_costly(sk: Sketch, c: int, s: int) -> None:
    """Members leave who add subgroup changes that they do not pay for, or that the cap has no room for."""
    for index in range(sk.terms.size - 1, -1, -1):
        u, changes = sk.members[index], sk.chain.now.changes
        unseat(sk, index, c, s)
        merit = merit_of(sk, u, c, s)
        sk.terms.merit -= merit
        if changes <= sk.chain.now.changes or (merit > 0 and changes <= sk.terms.allowance):
            seat(sk, u, c, s, merit)


@step
def _invite_friends(sk: Sketch, c: int, s: int) -> None:
    """The paper's threshold of 0, taken friend by friend. Each is asked once."""
    net, terms, index = sk.land.network, sk.terms, 0
    terms.invitation += 1
    while index < terms.size:
        u = sk.members[index]
        for link in range(net.first_link[u], net.first_link[u + 1]):
            v = net.friend[link]
            if sk.invited[v] != terms.invitation and eligible(sk, v, c, s):
                sk.invited[v] = terms.invitation
                size, before, merit = terms.size, terms.merit, merit_of(sk, v, c, s)
                if merit > 0:
                    seat(sk, v, c, s, merit)
                    if 0 <= terms.allowance < sk.chain.now.changes:
                        cut_back(sk, c, s, size, before)
        index += 1


@kernel
def top_up(sketch: Sketch, slots: Ints) -> None:
    """Gives each view left open the best of what the shopper's friends see there and of their unused fractions."""
    sk = lend(sketch)
    for s in slots:
        for u in range(len(sketch.room)):
            while sketch.room[u, s] > 0:
                c = _best_left(sk, u, s)
                if c == sk.land.nothing:
                    break
                _start_with(sk, u, c, s)
                commit(sk)


@step
def _best_left(sk: Sketch, u: int, s: int) -> int:
    land, net, wishes, levels = sk.land, sk.land.network, sk.lp.wishes, sk.lp.levels
    is_first_view = sk.room[u, s] == land.views
    sk.terms.ratio = _TOP_UP_RATIO if is_first_view else 0.0
    best = (-np.inf if is_first_view else 0.0, land.nothing)
    for entry in range(wishes.starts[u * levels], wishes.starts[(u + 1) * levels]):
        best = _better(sk, u, wishes.items[entry], s, best)
    for link in range(net.first_link[u], net.first_link[u + 1]):
        for place in range(s * land.views, (s + 1) * land.views):
            best = _better(sk, u, sk.chain.shelves[net.friend[link], place], s, best)
    return best[1]


@step
def _better(sk: Sketch, u: int, c: int, s: int, best: tuple[float, int]) -> tuple[float, int]:
    if sk.land.values[c] > 0 and eligible(sk, u, c, s):
        _start_with(sk, u, c, s)
        if sk.chain.slot_of[c, u] == s and sk.terms.merit > best[0]:
            best = (sk.terms.merit, c)
        withdraw(sk, c, s)
    return best


@step
def _start_with(sk: Sketch, u: int, c: int, s: int) -> None:
    seat(sk, u, c, s, merit_of(sk, u, c, s))
    mend(sk, c, s)
