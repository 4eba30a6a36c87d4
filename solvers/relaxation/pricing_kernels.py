"""Kernels that split the arcs of one product after another between their two ends, to leave the least surplus.

A view's surplus is what it earns, with its shares of arcs, less the price of its place. However each arc is split,
the own gains and arcs of a plan come to no more than the prices of its places plus its surpluses.
"""

from typing import NamedTuple

import numpy as np

from solvers.jit import kernel, simd_subroutine, subroutine
from solvers.problem import Floats
from solvers.relaxation.arcs import Arcs
from solvers.relaxation.pdhg_kernels import Positions
from solvers.relaxation.sparse_tables import Flags, Integers, Ranges, Table
from solvers.relaxation.subgroup_kernels import Columns, Meetings, Tolls, cover_subgroups, gather_meetings

_HOPELESS = -1e300  # as good as −∞, but the difference of two is a number


class Prices(NamedTuple):
    places: Floats  # levels by shoppers: what one view costs
    seats: Floats  # products by levels: what a view costs on top, where the product's capacity binds
    candidates: Table  # the surplus of each candidate at each level, arcs to other candidates included
    ranges: Ranges
    charges: Table  # by range: what a view of one of its products costs on top, at each level
    tolls: Tolls


class Shortlist(NamedTuple):
    """For each shopper, the best products outside the candidates, as a heap with the worst of them first."""

    merits: Floats  # surplus for each unit of slot weight, less the shopper's cutoff
    products: Integers  # −1 where a place on the list is not taken


class Loose(NamedTuple):
    """The arcs of one product that do not join two candidates, and how much of each its viewer passes to the friend."""

    viewers: Positions
    friends: Positions
    gains: Floats
    passed: Floats


class Workspace(NamedTuple):
    """The working for one product, with an entry for each shopper."""

    cheapest: Floats  # the lowest price of a place, for a unit of slot weight
    cutoffs: Floats  # the merit, 0 or less, above which a product is listed
    surplus: Floats  # at each level
    best: Floats  # the highest of those, or 0
    merit: Floats  # the highest for a unit of slot weight, less the shopper's cutoff
    held: Floats  # shares of loose arcs
    given: Floats  # what the shopper, as a viewer, passes to friends
    reach: Floats
    inside: Flags  # a candidate


@kernel
def price_products(
    products: Integers,
    weights: Floats,
    allowed: Flags,
    rule_sets: Integers,
    own: Table,
    bonus: Table,
    arcs: Arcs,
    prices: Prices,
    sweeps: int,
    shortlist: Shortlist,
    loose: Loose,
    workspace: Workspace,
    meetings: Meetings,
    columns: Columns,
) -> float:
    """Returns the sum of the products' positive surpluses. With no `sweeps` it only fills the shortlist."""
    total, teleports, candidates, by_subgroups = 0.0, False, prices.candidates, len(meetings.caps) > 0
    for apart in arcs.apart:
        teleports |= apart > 0
    for product in products:
        count = _gather(product, arcs, candidates, loose, workspace)
        ordinary = not (_lists(candidates, product) or _lists(bonus, product) or _is_paid_for(product, prices))
        if by_subgroups:
            gather_meetings(product, meetings, columns, 1.0)
        if ordinary and _is_hopeless(product, own, arcs.apart, columns.halves, workspace, shortlist.merits, sweeps > 0):
            if by_subgroups:
                gather_meetings(product, meetings, columns, 0.0)
            continue
        _charge(product, prices, allowed, rule_sets, workspace.surplus)
        _credit(product, own, bonus, weights, workspace.surplus)
        total += _enter_candidates(product, candidates, workspace.surplus)
        if teleports:
            _find_reach(weights, arcs.apart, workspace)
        if sweeps:
            _find_merits(weights, workspace)
            _balance(loose, count, weights, teleports, sweeps, workspace)
        _pay_shares(loose, count if teleports else 0, weights, arcs.apart, workspace)
        total += _find_merits(weights, workspace)
        if by_subgroups:
            total += cover_subgroups(
                product, weights, workspace.surplus, workspace.best, meetings, prices.tolls, columns
            )
            gather_meetings(product, meetings, columns, 0.0)
        _offer(product, workspace.merit, workspace.inside, shortlist)
    return total


@subroutine
def _lists(table: Table, product: int) -> bool:
    return bool(table.starts[product + 1] > table.starts[product])


@subroutine
def _is_paid_for(product: int, prices: Prices) -> bool:
    """Whether an at-least rule pays for someone to see it."""
    for membership in range(prices.ranges.starts[product], prices.ranges.starts[product + 1]):
        number = prices.ranges.numbers[membership]
        for entry in range(prices.charges.starts[number], prices.charges.starts[number + 1]):
            if prices.charges.rows[entry, 0] < 0:
                return True
    return False


@simd_subroutine
def _is_hopeless(
    product: int, own: Table, apart: Floats, halves: Floats, workspace: Workspace, listed: Floats, proving: bool
) -> bool:
    """Whether, with its arcs split evenly, the product comes near no one's cheapest place. Most products do not."""
    held, given, cheapest, cutoffs, lead = (
        workspace.held,
        workspace.given,
        workspace.cheapest,
        workspace.cutoffs,
        workspace.merit,
    )
    for shopper in range(len(held)):
        bar = cheapest[shopper] + cutoffs[shopper] + (0.0 if proving else listed[shopper, 0])
        lead[shopper] = held[shopper] + apart[shopper] * given[shopper] - bar
    for shopper in range(len(halves)):
        lead[shopper] += halves[shopper]
    for entry in range(own.starts[product], own.starts[product + 1]):
        lead[own.shoppers[entry]] += own.rows[entry, 0]
    hopeful = 0
    for shopper in range(len(held)):
        hopeful += lead[shopper] > 0
    return not hopeful


@simd_subroutine
def _charge(product: int, prices: Prices, allowed: Flags, rule_sets: Integers, surplus: Floats) -> None:
    places, seats, charges = prices.places, prices.seats, prices.charges
    levels, shoppers = surplus.shape
    for level in range(levels):
        seat = seats[product, level]
        for shopper in range(shoppers):
            surplus[level, shopper] = -places[level, shopper] - seat
        if allowed.shape[2] > 1 or not allowed[product, level, 0]:
            for shopper in range(shoppers):
                if not allowed[product, level, rule_sets[shopper]]:
                    surplus[level, shopper] = -np.inf
    for membership in range(prices.ranges.starts[product], prices.ranges.starts[product + 1]):
        number = prices.ranges.numbers[membership]
        for entry in range(charges.starts[number], charges.starts[number + 1]):
            for level in range(levels):
                surplus[level, charges.shoppers[entry]] -= charges.rows[entry, level]


@subroutine
def _credit(product: int, own: Table, bonus: Table, weights: Floats, surplus: Floats) -> None:
    for level in range(len(weights)):
        for entry in range(own.starts[product], own.starts[product + 1]):
            surplus[level, own.shoppers[entry]] += weights[level] * own.rows[entry, 0]
        for entry in range(bonus.starts[product], bonus.starts[product + 1]):
            surplus[level, bonus.shoppers[entry]] += bonus.rows[entry, level]


@subroutine
def _enter_candidates(product: int, candidates: Table, surplus: Floats) -> float:
    """Takes out and returns the surplus that candidates have already, so that any which is left is from loose arcs."""
    total = 0.0
    for entry in range(candidates.starts[product], candidates.starts[product + 1]):
        shopper, best = candidates.shoppers[entry], 0.0
        for column in range(candidates.rows.shape[1]):  # one beyond the levels may hold a guess at the best
            best = max(best, candidates.rows[entry, column])
        for level in range(len(surplus)):
            surplus[level, shopper] = candidates.rows[entry, level] - best
        total += best
    return total


@subroutine
def _gather(product: int, arcs: Arcs, candidates: Table, loose: Loose, workspace: Workspace) -> int:
    """Marks the candidates, and collects the loose arcs, split evenly."""
    inside, held, given = workspace.inside, workspace.held, workspace.given
    for entry in range(candidates.starts[product], candidates.starts[product + 1]):
        inside[candidates.shoppers[entry]] = True
    for shopper in range(len(held)):
        held[shopper] = given[shopper] = 0.0
    count, run = np.uint64(0), slice(arcs.starts[product], arcs.starts[product + 1])
    friendships, gains = arcs.friendships[run], arcs.gains[run]
    for arc in range(len(friendships)):
        viewer, friend, half = arcs.viewers[friendships[arc]], arcs.friends[friendships[arc]], gains[arc] / 2
        if not (inside[viewer] & inside[friend]):
            loose.viewers[count], loose.friends[count] = viewer, friend
            loose.gains[count], loose.passed[count] = gains[arc], half
            given[viewer] += half
            held[friend] += half
            count += np.uint64(1)
    for shopper in range(len(held)):
        held[shopper] += given[shopper]
    return int(count)


@simd_subroutine
def _find_reach(weights: Floats, apart: Floats, workspace: Workspace) -> None:
    """By teleport, a friend at a light slot earns a viewer at a heavy one much. Whoever takes that arc pays for it.

    A viewer's reach is the least weight at which the parts that they pass on are paid: their `apart` share of the
    heaviest level that those parts could make worthwhile. Any reach of 0 or more is valid.
    """
    surplus, given, reach = workspace.surplus, workspace.given, workspace.reach
    for shopper in range(len(reach)):
        reach[shopper] = 0.0
    for level in range(len(weights)):
        weight = weights[level]
        for shopper in range(len(reach)):
            rate = apart[shopper] * weight
            worthwhile = surplus[level, shopper] + rate * 2 * given[shopper] > 0
            reach[shopper] = max(reach[shopper], rate if worthwhile else 0.0)


@simd_subroutine
def _find_merits(weights: Floats, workspace: Workspace) -> float:
    """Returns the sum of the shoppers' best surpluses. A level of weight 0 has no merit unless it has a surplus."""
    surplus, best, merit, total = workspace.surplus, workspace.best, workspace.merit, 0.0
    for shopper in range(len(merit)):
        best[shopper], merit[shopper] = 0.0, _HOPELESS
    for level in range(len(weights)):
        weighs = weights[level] > 0
        per_weight = 1 / (weights[level] if weighs else weights[0] if weights[0] > 0 else 1.0)
        for shopper in range(len(merit)):
            here = surplus[level, shopper]
            best[shopper] = max(best[shopper], here)
            merit[shopper] = max(merit[shopper], here * per_weight if weighs | (here > 0) else _HOPELESS)
    for shopper in range(len(merit)):
        merit[shopper] -= workspace.cutoffs[shopper]
        total += best[shopper]
    return total


@simd_subroutine
def _balance(loose: Loose, count: int, weights: Floats, teleports: bool, sweeps: int, workspace: Workspace) -> None:
    """Moves arcs towards the end with the lower merit, until no one beats their cutoff or the sweeps are spent."""
    merit, held, given, reach, per_weight = workspace.merit, workspace.held, workspace.given, workspace.reach, 0.0
    for weight in weights:
        per_weight = 1 / weight if weight > 0 else per_weight
    for shopper in range(len(merit)):
        merit[shopper] += held[shopper]
    for arc in range(count if teleports else 0):
        merit[loose.friends[arc]] += loose.passed[arc] * max(0.0, reach[loose.viewers[arc]] * per_weight - 1)
    for _ in range(sweeps):
        above = 0
        for shopper in range(len(merit)):
            above += merit[shopper] > 0
        for arc in range(count if above else 0):
            viewer, friend = loose.viewers[arc], loose.friends[arc]
            if max(merit[viewer], merit[friend]) > 0:
                rate, before = max(1.0, reach[viewer] * per_weight), loose.passed[arc]
                even = before + (merit[viewer] - merit[friend]) * (1 / (1 + rate))
                loose.passed[arc] = min(max(even, 0.0), loose.gains[arc])
                move = loose.passed[arc] - before
                merit[viewer], merit[friend] = merit[viewer] - move, merit[friend] + move * rate
                held[viewer], held[friend] = held[viewer] - move, held[friend] + move
                given[viewer] += move


@simd_subroutine
def _pay_shares(loose: Loose, count: int, weights: Floats, apart: Floats, workspace: Workspace) -> None:
    """At a weight W, a passed part earns the friend max(W, reach), and the viewer max(0, apart · W − reach)."""
    surplus, held, given, reach = workspace.surplus, workspace.held, workspace.given, workspace.reach
    for arc in range(count):
        if reach[loose.viewers[arc]] > weights[-1]:
            for level in range(len(weights)):
                dearer = max(0.0, reach[loose.viewers[arc]] - weights[level])
                surplus[level, loose.friends[arc]] += loose.passed[arc] * dearer
    for level in range(len(weights)):
        weight = weights[level]
        for shopper in range(len(held)):
            left = max(0.0, apart[shopper] * weight - reach[shopper])
            surplus[level, shopper] += weight * held[shopper] + left * given[shopper]


@subroutine
def _offer(product: int, merit: Floats, inside: Flags, shortlist: Shortlist) -> None:
    """Puts the product on the list of each shopper for whom it beats the worst there."""
    merits, products, length = shortlist.merits, shortlist.products, shortlist.merits.shape[1]
    for shopper in range(len(merit)):
        if merit[shopper] > 0 and merit[shopper] > merits[shopper, 0] and not inside[shopper]:
            place = 0
            while 2 * place + 1 < length:
                child = 2 * place + 1
                child += child + 1 < length and merits[shopper, child + 1] < merits[shopper, child]
                if merits[shopper, child] >= merit[shopper]:
                    break
                merits[shopper, place], products[shopper, place] = merits[shopper, child], products[shopper, child]
                place = child
            merits[shopper, place], products[shopper, place] = merit[shopper], product
        inside[shopper] = False
