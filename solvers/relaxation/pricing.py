"""The pass over the whole catalog that turns prices into a proof, and finds the products that deserve a closer look.

A view's surplus is what it earns, with its shares of arcs, less the price of its place. However each arc is split
between its two ends, the arcs and own gains of a plan come to no more than its places' prices and its surpluses.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.jit import kernel, step, vector_step
from solvers.problem import Floats
from solvers.relaxation.gains import Arcs, Gains, Integers, Table, table_of
from solvers.relaxation.steps import Positions

Flags = NDArray[np.bool_]

_HOPELESS = -1e300  # as good as −∞, but the difference of two is a number


class Prices(NamedTuple):
    places: Floats  # levels by shoppers: what one view costs
    seats: Floats  # products by levels: what a view costs on top, where the product's capacity binds
    candidates: Table  # the surplus of each candidate at each level, arcs to other candidates included


class Shortlist(NamedTuple):
    """For each shopper, the best products outside the candidates, as a heap with the worst of them first."""

    merits: Floats  # surplus for each unit of slot weight
    products: Integers  # −1 where a place on the list is not taken


class _Loose(NamedTuple):
    """The arcs of one product that do not join two candidates, and how much of each its viewer passes to the friend."""

    viewers: Positions
    friends: Positions
    gains: Floats
    passed: Floats


class _Sheet(NamedTuple):
    """The working for one product, with an entry for each shopper."""

    surplus: Floats  # at each level
    best: Floats  # the highest of those, or 0
    merit: Floats  # the highest for a unit of slot weight, less the shopper's cutoff
    held: Floats  # shares of loose arcs
    given: Floats  # what the shopper, as a viewer, passes to friends
    reach: Floats
    inside: Flags  # a candidate


def bare_prices(gains: Gains, places: Floats) -> Prices:
    """With no candidates, and no charge for seats."""
    nobody = table_of(np.empty(0, dtype=np.int64), np.empty((0, len(places))), gains.problem)
    return Prices(places, np.zeros((len(gains.problem.products), len(places))), nobody)


def price_catalog(gains: Gains, prices: Prices, cutoffs: Floats, length: int, sweeps: int) -> tuple[float, Shortlist]:
    """The sum of all positive surpluses, and up to `length` products for each shopper whose merit beats their cutoff."""
    openings, arcs, shoppers, ties = gains.openings, gains.arcs, len(cutoffs), len(gains.arcs.viewers)
    prices = prices._replace(places=np.where(openings.most > 0, prices.places, np.inf))
    mentioned = np.diff(gains.own.starts + gains.bonus.starts + arcs.starts + prices.candidates.starts) > 0
    products = np.flatnonzero((mentioned | (prices.places < 0).any()) & openings.on_offer)
    shortlist = Shortlist(np.zeros((shoppers, length)), np.full((shoppers, length), -1))
    loose = _Loose(*np.empty((2, ties), dtype=np.uint32), *np.empty((2, ties)))
    sheet = _Sheet(np.empty(prices.places.shape), *np.empty((5, shoppers)), np.zeros(shoppers, dtype=bool))
    catalog = gains.levels.weights, openings.allowed, openings.rule_sets, gains.own, gains.bonus, arcs
    return _price(products, *catalog, prices, cutoffs, sweeps, shortlist, loose, sheet), shortlist


@kernel
def _price(
    products: Integers,
    weights: Floats,
    allowed: Flags,
    rule_sets: Integers,
    own: Table,
    bonus: Table,
    arcs: Arcs,
    prices: Prices,
    cutoffs: Floats,
    sweeps: int,
    shortlist: Shortlist,
    loose: _Loose,
    sheet: _Sheet,
) -> float:
    total, teleports = 0.0, False
    for apart in arcs.apart:
        teleports |= apart > 0
    for product in products:
        _charge(product, prices.places, prices.seats, allowed, rule_sets, sheet.surplus)
        _credit(product, own, bonus, weights, sheet.surplus)
        total += _enter_candidates(product, prices.candidates, sheet.surplus, sheet.inside)
        count = _gather(product, arcs, sheet.inside, loose, sheet.held, sheet.given)
        _find_reach(weights, arcs.apart, sheet)
        _find_merits(weights, cutoffs, sheet)
        _balance(loose, count, weights, teleports, sweeps, sheet)
        _pay_shares(loose, count if teleports else 0, weights, arcs.apart, sheet)
        total += _find_merits(weights, cutoffs, sheet)
        _offer(product, sheet.merit, sheet.inside, shortlist)
    return total


@vector_step
def _charge(product: int, places: Floats, seats: Floats, allowed: Flags, rule_sets: Integers, surplus: Floats) -> None:
    levels, shoppers = surplus.shape
    for level in range(levels):
        seat = seats[product, level]
        for shopper in range(shoppers):
            surplus[level, shopper] = -places[level, shopper] - seat
        if allowed.shape[2] > 1 or not allowed[product, level, 0]:
            for shopper in range(shoppers):
                if not allowed[product, level, rule_sets[shopper]]:
                    surplus[level, shopper] = -np.inf


@step
def _credit(product: int, own: Table, bonus: Table, weights: Floats, surplus: Floats) -> None:
    for level in range(len(weights)):
        for entry in range(own.starts[product], own.starts[product + 1]):
            surplus[level, own.shoppers[entry]] += weights[level] * own.rows[entry, 0]
        for entry in range(bonus.starts[product], bonus.starts[product + 1]):
            surplus[level, bonus.shoppers[entry]] += bonus.rows[entry, level]


@step
def _enter_candidates(product: int, candidates: Table, surplus: Floats, inside: Flags) -> float:
    """Takes out and returns the surplus that candidates have already, so that any which is left is from loose arcs."""
    total = 0.0
    for entry in range(candidates.starts[product], candidates.starts[product + 1]):
        shopper, best = candidates.shoppers[entry], 0.0
        for level in range(len(surplus)):
            best = max(best, candidates.rows[entry, level])
        for level in range(len(surplus)):
            surplus[level, shopper] = candidates.rows[entry, level] - best
        inside[shopper] = True
        total += best
    return total


@step
def _gather(product: int, arcs: Arcs, inside: Flags, loose: _Loose, held: Floats, given: Floats) -> int:
    """Collects the loose arcs, split evenly."""
    for shopper in range(len(held)):
        held[shopper] = given[shopper] = 0.0
    count, run = np.uint64(0), slice(arcs.starts[product], arcs.starts[product + 1])
    ties, gains = arcs.ties[run], arcs.gains[run]
    for arc in range(len(ties)):
        viewer, friend, half = arcs.viewers[ties[arc]], arcs.friends[ties[arc]], gains[arc] / 2
        if not (inside[viewer] & inside[friend]):
            loose.viewers[count], loose.friends[count] = viewer, friend
            loose.gains[count], loose.passed[count] = gains[arc], half
            given[viewer] += half
            held[friend] += half
            count += np.uint64(1)
    for shopper in range(len(held)):
        held[shopper] += given[shopper]
    return np.int64(count)


@vector_step
def _find_reach(weights: Floats, apart: Floats, sheet: _Sheet) -> None:
    """By teleport, a friend at a light slot earns a viewer at a heavy one much. Whoever takes that arc pays for it.

    A viewer's reach is the least weight at which the parts that they pass on are paid: their `apart` share of the
    heaviest level that those parts could make worthwhile. Any reach of 0 or more is valid.
    """
    surplus, given, reach = sheet.surplus, sheet.given, sheet.reach
    for shopper in range(len(reach)):
        reach[shopper] = 0.0
    for level in range(len(weights)):
        weight = weights[level]
        for shopper in range(len(reach)):
            rate = apart[shopper] * weight
            worthwhile = surplus[level, shopper] + rate * 2 * given[shopper] > 0
            reach[shopper] = max(reach[shopper], rate if worthwhile else 0.0)


@vector_step
def _find_merits(weights: Floats, cutoffs: Floats, sheet: _Sheet) -> float:
    """Returns the sum of the shoppers' best surpluses. A level of weight 0 has no merit unless it has a surplus."""
    surplus, best, merit, total = sheet.surplus, sheet.best, sheet.merit, 0.0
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
        merit[shopper] -= cutoffs[shopper]
        total += best[shopper]
    return total


@vector_step
def _balance(loose: _Loose, count: int, weights: Floats, teleports: bool, sweeps: int, sheet: _Sheet) -> None:
    """Moves arcs towards the end with the lower merit, until no one beats their cutoff or the sweeps are spent."""
    merit, held, given, reach, per_weight = sheet.merit, sheet.held, sheet.given, sheet.reach, 0.0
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


@vector_step
def _pay_shares(loose: _Loose, count: int, weights: Floats, apart: Floats, sheet: _Sheet) -> None:
    """A passed part earns the friend max(W, reach) at their weight W, and leaves the viewer max(0, apart · W − reach)."""
    surplus, held, given, reach = sheet.surplus, sheet.held, sheet.given, sheet.reach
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


@step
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
