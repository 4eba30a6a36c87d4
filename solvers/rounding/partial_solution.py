"""A plan while it is rounded, and the subgroup on trial: its members are seated at once, and can be unseated.

In the formulas u is a shopper, v a friend, c a product and s a slot.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.kernels.assortment_checks import keeps_quotas, suits_section
from solvers.kernels.change_delta import changes_added, share
from solvers.kernels.numba_support import subroutine
from solvers.kernels.problem_arrays import Ints, ProblemArrays
from solvers.kernels.score_delta import shift_gain
from solvers.kernels.state import Chain, Record, exchange
from solvers.rounding.fractions import Fractions

SCALARS = np.dtype(
    [
        ("ratio", "f8"),  # AVG-D's r: how much of the LP utility a view must make up for
        ("price", "f8"),  # of a subgroup change
        ("allowance", "i8"),  # the most subgroup changes; -1 to take no notice of them
        ("size", "i8"),  # of the subgroup on trial
        ("merit", "f8"),  # of the subgroup on trial
        ("invitation", "i8"),  # counts the rounds in which friends were asked to join
    ]
)


class PartialSolution(NamedTuple):
    data: ProblemArrays
    lp: Fractions
    chain: Chain
    room: Ints  # shoppers by slots: how many views are still open
    rejections: Ints  # shoppers by slots: how many of the cell's draws were rejected
    members: Ints  # of the subgroup on trial, in the order in which they came
    invited: NDArray[np.int64]  # by shopper: the last round in which they were asked
    end_together: NDArray[np.bool_]  # by link: whether the pair should share at the last slot
    scalars: Record


@subroutine
def eligible(sol: PartialSolution, u: int, c: int, s: int) -> bool:
    """A further view is optional, so it is never spent on a product that earns nothing."""
    data, chain = sol.data, sol.chain
    if sol.room[u, s] == 0 or chain.slot_of[c, u] != data.no_slot or chain.sizes[c, s] >= data.size_caps[c]:
        return False
    if not (data.allowed[data.rule_set[u, s], c] and (sol.room[u, s] == data.views or data.values[c] > 0)):
        return False
    return suits_section(data, chain, u, c, _open_place(sol, u, s)) and keeps_quotas(
        data, chain, u, c, data.no_product, 1
    )


@subroutine
def merit_of(sol: PartialSolution, u: int, c: int, s: int) -> float:
    """The gain in score, less ratio · the LP utility that the view uses up, less the price of partings.

    A pair's LP utility lasts while both have room. A pair who share at the next slot are charged when one takes a view
    here, and refunded when the other takes the same.
    """
    data, chain, scalars, net = sol.data, sol.chain, sol.scalars, sol.data.network
    level = sol.lp.level_of[s]
    lp_utility, partings = sol.lp.own_lp_utility[level, u], 0
    for link in range(net.first_link[u], net.first_link[u + 1]):
        if sol.room[net.friend[link], s] >= sol.room[u, s]:
            lp_utility += sol.lp.link_lp_utility[level, link]
    if scalars.allowance >= 0:
        partings = changes_added(data, chain, u, _open_place(sol, u, s), c)
        for link in range(net.first_link[u], net.first_link[u + 1]):
            if must_meet(sol, u, link, s):
                v = net.friend[link]
                partings += -1 if chain.slot_of[c, v] == s else int(sol.room[v, s] > 0)
    gain = shift_gain(data, chain, u, c, data.no_slot, s)
    return gain - scalars.ratio * data.weights[s] * lp_utility / data.views - scalars.price * partings


@subroutine
def must_meet(sol: PartialSolution, u: int, link: int, s: int) -> bool:
    """Whether the pair share at the next slot, and do not yet at this one."""
    data, shelves, v = sol.data, sol.chain.shelves, sol.data.network.friend[link]
    later = sol.end_together[link] if s + 1 == data.no_slot else share(data, shelves, u, v, s + 1, -1)
    return later and not share(data, shelves, u, v, s, -1)


@subroutine
def seat(sol: PartialSolution, u: int, c: int, s: int, merit: float) -> None:
    place = _open_place(sol, u, s)
    if sol.scalars.allowance >= 0:
        sol.chain.now.changes += changes_added(sol.data, sol.chain, u, place, c)
    exchange(sol.data, sol.chain, u, place, sol.data.unseen, c, sol.data.no_product)
    sol.room[u, s] -= 1
    sol.members[sol.scalars.size] = u
    sol.scalars.size += 1
    sol.scalars.merit += merit


@subroutine
def unseat(sol: PartialSolution, index: int, c: int, s: int) -> None:
    """The last member takes this one's index. The caller puts the merit right."""
    u = sol.members[index]
    sol.scalars.size -= 1
    sol.members[index] = sol.members[sol.scalars.size]
    sol.room[u, s] += 1
    place = _open_place(sol, u, s)
    if sol.scalars.allowance >= 0:
        sol.chain.now.changes += changes_added(sol.data, sol.chain, u, place, sol.data.no_product)
    exchange(sol.data, sol.chain, u, place, sol.data.unseen, sol.data.no_product, c)


@subroutine
def cut_back(sol: PartialSolution, c: int, s: int, size: int, merit: float) -> None:
    """Back to the first so many members, who had this merit."""
    while sol.scalars.size > size:
        unseat(sol, sol.scalars.size - 1, c, s)
    sol.scalars.merit = merit


@subroutine
def withdraw(sol: PartialSolution, c: int, s: int) -> None:
    cut_back(sol, c, s, 0, 0.0)


@subroutine
def commit(sol: PartialSolution) -> None:
    sol.scalars.size, sol.scalars.merit = 0, 0.0


@subroutine
def stranded(sol: PartialSolution, u: int, c: int, s: int) -> bool:
    """Whether u's newest view, c, is shared with no friend although another view has to be the primary one."""
    data = sol.data
    earlier = range(s * data.views, _open_place(sol, u, s) - 1)
    if len(earlier) == 0 or _has_company(sol, u, c, s):
        return False
    primaries = 0
    for place in earlier:
        primaries += data.locked[u, place] or not _has_company(sol, u, sol.chain.shelves[u, place], s)
    return primaries > 0


@subroutine
def _has_company(sol: PartialSolution, u: int, c: int, s: int) -> bool:
    net, friends = sol.data.network, 0
    for link in range(net.first_link[u], net.first_link[u + 1]):
        friends += sol.chain.slot_of[c, net.friend[link]] == s
    return friends > 0


@subroutine
def _open_place(sol: PartialSolution, u: int, s: int) -> int:
    return (s + 1) * sol.data.views - sol.room[u, s]
