"""Co-display subgroup formation: who sees the focal product c at the focal slot s."""

import numpy as np

from solvers.kernels.numba_support import subroutine
from solvers.kernels.problem_arrays import Ints
from solvers.rounding.partial_solution import (
    PartialSolution,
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

_TOP_UP_RATIO = 0.5  # the LP utility is no longer to be had in full for the cells that are left


@subroutine
def entries_for(sol: PartialSolution, c: int, s: int) -> range:
    row = c * sol.lp.levels + sol.lp.level_of[s]
    return range(sol.lp.shoppers_for.starts[row], sol.lp.shoppers_for.starts[row + 1])


@subroutine
def mend(sol: PartialSolution, c: int, s: int) -> None:
    """Makes the subgroup on trial legal, and lets in friends for whom it pays. It may end up empty."""
    changes = sol.scalars.allowance >= 0
    if changes:
        _bring_companions(sol, c, s)
        _drop_costly(sol, c, s)
    _invite_friends(sol, c, s)
    mend_views(sol, c, s)
    if changes and sol.chain.now.changes > sol.scalars.allowance:
        withdraw(sol, c, s)


@subroutine
def mend_views(sol: PartialSolution, c: int, s: int) -> None:
    """Members leave for whom c would be a group view that no friend shares."""
    for index in range(sol.scalars.size - 1, -1, -1):
        u = sol.members[index]
        if stranded(sol, u, c, s):
            unseat(sol, index, c, s)
            sol.scalars.merit -= merit_of(sol, u, c, s)


@subroutine
def _bring_companions(sol: PartialSolution, c: int, s: int) -> None:
    """Those who share with a member at the next slot come along, and theirs in turn, as far as pays best."""
    net, scalars = sol.data.network, sol.scalars
    best_size, best_merit, index = scalars.size, scalars.merit, 0
    while index < scalars.size:
        u = sol.members[index]
        for link in range(net.first_link[u], net.first_link[u + 1]):
            v = net.friend[link]
            if eligible(sol, v, c, s) and must_meet(sol, u, link, s):
                seat(sol, v, c, s, merit_of(sol, v, c, s))
                if scalars.merit > best_merit:
                    best_size, best_merit = scalars.size, scalars.merit
        index += 1
    cut_back(sol, c, s, best_size, best_merit)


@subroutine
def _drop_costly(sol: PartialSolution, c: int, s: int) -> None:
    """Members leave who add subgroup changes that they do not pay for, or that the cap has no room for."""
    for index in range(sol.scalars.size - 1, -1, -1):
        u, changes = sol.members[index], sol.chain.now.changes
        unseat(sol, index, c, s)
        merit = merit_of(sol, u, c, s)
        sol.scalars.merit -= merit
        if changes <= sol.chain.now.changes or (merit > 0 and changes <= sol.scalars.allowance):
            seat(sol, u, c, s, merit)


@subroutine
def _invite_friends(sol: PartialSolution, c: int, s: int) -> None:
    """The paper's threshold of 0, taken friend by friend. Each is asked once."""
    net, scalars, index = sol.data.network, sol.scalars, 0
    scalars.invitation += 1
    while index < scalars.size:
        u = sol.members[index]
        for link in range(net.first_link[u], net.first_link[u + 1]):
            v = net.friend[link]
            if sol.invited[v] != scalars.invitation and eligible(sol, v, c, s):
                sol.invited[v] = scalars.invitation
                size, before, merit = scalars.size, scalars.merit, merit_of(sol, v, c, s)
                if merit > 0:
                    seat(sol, v, c, s, merit)
                    if 0 <= scalars.allowance < sol.chain.now.changes:
                        cut_back(sol, c, s, size, before)
        index += 1


@subroutine
def fill_open_views(sol: PartialSolution, slots: Ints) -> None:
    """Gives each view left open the best of what the shopper's friends see there and of their unused fractions."""
    for s in slots:
        for u in range(len(sol.room)):
            while sol.room[u, s] > 0:
                c = _best_left(sol, u, s)
                if c == sol.data.no_product:
                    break
                _start_with(sol, u, c, s)
                commit(sol)


@subroutine
def _best_left(sol: PartialSolution, u: int, s: int) -> int:
    data, net, products_for, levels = sol.data, sol.data.network, sol.lp.products_for, sol.lp.levels
    is_first_view = sol.room[u, s] == data.views
    sol.scalars.ratio = _TOP_UP_RATIO if is_first_view else 0.0
    best = (-np.inf if is_first_view else 0.0, data.no_product)
    for entry in range(products_for.starts[u * levels], products_for.starts[(u + 1) * levels]):
        best = _better(sol, u, products_for.items[entry], s, best)
    for link in range(net.first_link[u], net.first_link[u + 1]):
        for place in range(s * data.views, (s + 1) * data.views):
            best = _better(sol, u, sol.chain.shelves[net.friend[link], place], s, best)
    return best[1]


@subroutine
def _better(sol: PartialSolution, u: int, c: int, s: int, best: tuple[float, int]) -> tuple[float, int]:
    if sol.data.values[c] > 0 and eligible(sol, u, c, s):
        _start_with(sol, u, c, s)
        if sol.chain.slot_of[c, u] == s and sol.scalars.merit > best[0]:
            best = (sol.scalars.merit, c)
        withdraw(sol, c, s)
    return best


@subroutine
def _start_with(sol: PartialSolution, u: int, c: int, s: int) -> None:
    seat(sol, u, c, s, merit_of(sol, u, c, s))
    mend(sol, c, s)
