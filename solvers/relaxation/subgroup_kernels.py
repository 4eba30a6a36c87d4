"""Pricing for subgroups: branch and bound finds those whose company is worth more than their members have to spare."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.jit import popcount, subroutine
from solvers.problem import Floats
from solvers.relaxation.arcs import Arcs
from solvers.relaxation.sparse_tables import Integers

_MOST_SEARCHES = 24  # for one product and level
_MOST_NODES = 20_000  # in one search
_NEGLIGIBLE = 1e-4  # of the product's heaviest pair


class Meetings(NamedTuple):
    """What friends gain at one slot beyond teleport. A set of shoppers is a bit mask. No `caps`: none is priced."""

    arcs: Arcs
    caps: Integers  # by product
    named: Integers  # by shopper: the friends who count towards their crowd
    rates: Floats  # shoppers by the number of friends present: the share of their arcs that is earned
    falling: bool  # whether no rate rises with the crowd


class Tolls(NamedTuple):
    """What two friends pay for seeing a product together. Those of product c are `starts[c]:starts[c + 1]`."""

    starts: Integers
    first: Integers
    second: Integers
    amounts: Floats  # by level, then entry


class Columns(NamedTuple):
    """The subgroups that were found, and the working for one product."""

    found: Integers  # rows of product, level and members
    worths: Floats  # of each, at a slot of weight 1
    used: Integers  # one number: how many rows
    gains: Floats  # viewers by friends
    pairs: Floats  # the same, both ways together and at the highest rate
    tolls: Floats  # likewise, for a unit of slot weight; they are taken off `pairs` as well
    halves: Floats  # by shopper: half of their pairs
    slack: Floats  # by shopper, for a unit of slot weight
    active: Integers  # the shoppers who could be of use in a subgroup
    best_pairs: Floats  # active shoppers by a number k: half of their k best pairs
    margins: Floats  # depths by active shoppers: what joining would add at most
    path: NDArray[np.int64]  # by depth: the active shopper who was taken
    top: Floats


@subroutine
def gather_meetings(product: int, meetings: Meetings, columns: Columns, sign: float) -> None:
    """Enters the product's arcs, or with a sign of 0 clears them."""
    arcs, gains, pairs = meetings.arcs, columns.gains, columns.pairs
    for shopper in range(len(gains)):
        columns.halves[shopper] = 0.0
    for arc in range(arcs.starts[product], arcs.starts[product + 1]):
        u, v = arcs.viewers[arcs.friendships[arc]], arcs.friends[arcs.friendships[arc]]
        most = arcs.gains[arc] * (1 - arcs.apart[u])
        gains[u, v] = sign * arcs.gains[arc]
        pairs[u, v] = pairs[v, u] = sign * (pairs[u, v] + most)
        columns.halves[u] += most / 2
        columns.halves[v] += most / 2


@subroutine
def cover_subgroups(
    product: int, weights: Floats, surplus: Floats, best: Floats, meetings: Meetings, tolls: Tolls, columns: Columns
) -> float:
    """Raises the shoppers' best surpluses until no subgroup at any level earns more. Returns the total rise."""
    slack, total = columns.slack, 0.0
    for level in range(len(weights)):
        weight, searches = weights[level], 0
        if weight > 0:
            _take_tolls(product, level, 1 / weight, tolls, columns)
        while weight > 0:
            for u in range(len(slack)):
                slack[u] = (best[u] - surplus[level, u]) / weight
            count = _find_active(meetings.caps[product], meetings.falling, columns)
            members, excess = _most_violated(meetings, columns, count, meetings.caps[product])
            if excess == 0:
                break
            searches += 1
            if members > 0 and columns.used[0] < len(columns.worths):
                row = columns.used[0]
                columns.found[row, 0], columns.found[row, 1], columns.found[row, 2] = product, level, members
                columns.worths[row] = _worth(meetings, columns, members, 0.0)
                columns.used[0] += 1
            is_last = (
                excess == np.inf
                or searches == _MOST_SEARCHES
                or excess < _NEGLIGIBLE * columns.halves[columns.active[0]]
            )
            for index in range(count):
                u = columns.active[index]
                if is_last:  # a subgroup has two members or more, and earns at most their best pairs' halves
                    rise = max(columns.best_pairs[index, min(count, meetings.caps[product]) - 1] - slack[u], 0.0)
                    rise = rise if excess == np.inf else excess / 2
                else:
                    rise = excess / popcount(members) * (members >> u & 1)
                best[u] += weight * rise
                total += weight * rise
            if is_last:
                break
        _take_tolls(product, level, 0.0, tolls, columns)
    return total


@subroutine
def _take_tolls(product: int, level: int, factor: float, tolls: Tolls, columns: Columns) -> None:
    """With a factor of 0, gives them back."""
    for entry in range(tolls.starts[product], tolls.starts[product + 1]):
        u, v, toll = tolls.first[entry], tolls.second[entry], factor * tolls.amounts[level, entry]
        columns.pairs[u, v] = columns.pairs[v, u] = columns.pairs[u, v] + columns.tolls[u, v] - toll
        columns.tolls[u, v] = columns.tolls[v, u] = toll


@subroutine
def _find_active(cap: int, falling: bool, columns: Columns) -> int:
    """Lists the shoppers who may belong to the most violated subgroup, the most promising first."""
    active, slack, tops = columns.active, columns.slack, columns.best_pairs
    count, before, promising = 0, -1, False
    for u in range(len(slack)):
        promising |= columns.halves[u] > slack[u]
        if slack[u] < (2 * columns.halves[u] if falling else np.inf):
            active[count] = u
            count += 1
    if not promising or cap < 2:
        return 0
    while count != before:
        before, count, others = count, 0, min(count, cap) - 1
        for index in range(before):
            for rank in range(others):
                columns.top[rank] = 0.0
            for other in range(before):
                _insert(columns.top, others, columns.pairs[active[index], active[other]])
            tops[index, 0] = 0.0
            for rank in range(others):
                tops[index, rank + 1] = tops[index, rank] + columns.top[rank] / 2
        for index in range(before):
            if not falling or 2 * tops[index, others] > slack[active[index]]:
                active[count] = active[index]
                count += 1
    return count


@subroutine
def _most_violated(meetings: Meetings, columns: Columns, count: int, cap: int) -> tuple[int, float]:
    """The members and their excess, which is 0 if there is none and infinite if the search was given up."""
    active, margins, path, top = columns.active, columns.margins, columns.path, columns.top
    cap, best_members, best_excess = min(cap, count), 0, 0.0
    for index in range(count):
        margins[0, index] = -columns.slack[active[index]]
    depth, members, first = 0, 0, 0
    margins[0, count] = 0.0  # the last column holds the most that the members so far have in excess
    for _ in range(_MOST_NODES):
        room, hope, chosen = cap - depth, 0.0, -1
        for rank in range(room):
            top[rank] = 0.0
        for index in range(first, count if room > 0 else 0):
            promise = margins[depth, index] + columns.best_pairs[index, room - 1]
            _insert(top, room, promise)
            if chosen < 0 and promise + columns.best_pairs[index, room - 1] > (0.0 if meetings.falling else -np.inf):
                chosen = index
        for rank in range(room):
            hope += top[rank]
        if chosen < 0 or margins[depth, count] + hope <= best_excess:
            if depth == 0:
                return best_members, best_excess
            depth -= 1
            members, first = members ^ 1 << active[path[depth]], path[depth] + 1
            continue
        path[depth], members, first = chosen, members | 1 << active[chosen], chosen + 1
        for index in range(first, count):
            margins[depth + 1, index] = margins[depth, index] + columns.pairs[active[chosen], active[index]]
        excess = margins[depth, count] + margins[depth, chosen]
        depth += 1
        if excess > best_excess:
            exact = _worth(meetings, columns, members, 1.0)
            for step in range(depth):
                exact -= columns.slack[active[path[step]]]
            excess = exact if meetings.falling else excess
            if exact > best_excess:
                best_members, best_excess = members, exact
        margins[depth, count] = excess
    return best_members, np.inf


@subroutine
def _worth(meetings: Meetings, columns: Columns, members: int, toll_share: float) -> float:
    total, viewers = 0.0, members
    while viewers:
        u = popcount((viewers & -viewers) - 1)
        viewers &= viewers - 1
        rate, others = meetings.rates[u, popcount(members & meetings.named[u])], members
        while others:
            v = popcount((others & -others) - 1)
            others &= others - 1
            total += rate * columns.gains[u, v] - toll_share * columns.tolls[u, v] / 2
    return total


@subroutine
def _insert(top: Floats, length: int, value: float) -> None:
    """Keeps the largest so many, in falling order."""
    for rank in range(length if length and value > top[length - 1] else 0):
        top[rank], value = max(top[rank], value), min(top[rank], value)
