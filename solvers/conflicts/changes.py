"""Rules that bring friends together and then part them more often than the cap on subgroup changes allows."""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from solvers.conflicts.presolve import Presolve
from solvers.constraints import change_allowance
from solvers.plan import EMPTY
from solvers.wording import counted, rules_in_words

_LARGEST_CUT = 60  # shoppers; a larger circle counts as parting once


def forced_changes(presolve: Presolve) -> list[str]:
    return list(_parted_by_pins(presolve)) or list(_broken_up(presolve))[:1]


def _broken_up(presolve: Presolve) -> Iterator[str]:
    """Friends who must see one product at a slot, and at a later one have no product that they could all see."""
    problem, settings = presolve.problem, presolve.problem.settings
    if (
        settings.max_subgroup_changes is None
        or problem.history is not None
        or not (problem.rules and len(problem.pairs))
    ):
        return
    shoppers, slots = range(len(problem.shoppers)), range(len(problem.slots))
    options = {cell: presolve.pool(cell) - cell.hidden_products for row in presolve.filters for cell in set(row)}
    only_one = {cell: min(products) for cell, products in options.items() if len(products) == 1}
    for slot in slots[:-1]:
        forced = np.array([only_one.get(presolve.filters[shopper][slot], EMPTY) for shopper in shoppers])
        shown = np.where(presolve.settled[:, slot] != EMPTY, presolve.settled[:, slot], forced)
        first, second = shown[problem.pairs].T
        together = problem.pairs[(first == second) & (first != EMPTY)]
        if len(together) <= settings.max_subgroup_changes:
            continue
        for later in slots[slot + 1 :]:
            if (partings := _least_partings(presolve, together, later, shown)) > settings.max_subgroup_changes:
                named = [rule for rule in problem.rules if rule.count is None and rule.slot in (slot, later, None)]
                yield (
                    f"Under {rules_in_words(problem, named)}, friends who are together at {problem.slots[slot]} cannot "
                    f"all be so at {problem.slots[later]}, given the rules, the capacities and the subgroup size. They "
                    f"must part at least {counted(partings, 'time')}, above the cap on subgroup changes "
                    f"({settings.max_subgroup_changes:,}). Raise the cap, or remove a rule or a limit."
                )
                return


def _least_partings(presolve: Presolve, together: NDArray[np.int64], slot: int, shown: NDArray[np.int64]) -> int:
    """Of these pairs, how many at least share nothing at the slot. `shown` is what each saw when together."""
    import networkx as nx  # slow to load, and few problems come this far

    problem, views = presolve.problem, presolve.problem.settings.max_views
    graph, total = nx.Graph(together.tolist()), 0
    for circle in map(sorted, nx.connected_components(graph)):
        masks = [problem.allowed(shopper, slot) & presolve.available for shopper in circle]
        unseen = np.arange(len(problem.products)) != shown[circle[0]]
        for mask, pinned in zip(masks, presolve.settled[circle, slot].tolist(), strict=True):
            if views == 1 and pinned != EMPTY:
                mask &= np.arange(len(mask)) == pinned
        if (np.all(masks, axis=0) & unseen & (problem.size_caps >= len(circle))).any():
            continue
        company = [views * (problem.size_caps[mask & unseen].max(initial=1) - 1) for mask in masks]
        left_out = sum(max(graph.degree(u) - most, 0) for u, most in zip(circle, company, strict=True))
        cut = (
            nx.stoer_wagner(graph.subgraph(circle))[0]
            if views == 1 and len(circle) <= _LARGEST_CUT
            else int(views == 1)
        )
        total += max(math.ceil(left_out / 2), cut)
    return total


def _parted_by_pins(presolve: Presolve) -> Iterator[str]:
    problem = presolve.problem
    cap = problem.settings.max_subgroup_changes
    if cap is None or problem.settings.max_views > 1 or not presolve.pins:  # a group view can keep friends together
        return
    partings = list(_partings(presolve))
    if len(partings) <= cap or len(partings) <= (change_allowance(problem) or 0):
        return
    cells = {(shopper, slot) for pair, *slots in partings for shopper in problem.pairs[pair].tolist() for slot in slots}
    pins = [rule for rule, slot, _, bound in presolve.pins if any((shopper, slot) in cells for shopper in bound)]
    cause = rules_in_words(problem, pins or [rule for rule, *_ in presolve.pins])
    yield (
        f"Under {cause}, friends who are together must part at least {counted(len(partings), 'time')}, above the cap "
        f"on subgroup changes ({cap:,}). Raise the cap to {len(partings):,} or more, or remove a pin."
    )


def _partings(presolve: Presolve) -> Iterator[tuple[int, int, int]]:
    """(pair, a slot where they must be together, the next where they must be apart): a change lies between."""
    pairs = presolve.problem.pairs
    together_at = np.full(len(pairs), -1)
    for slot in range(len(presolve.problem.slots)):
        first, second = presolve.settled[pairs, slot].T
        absent = (~presolve.ahead[:, slot] & (presolve.settled[:, slot] == EMPTY))[pairs].any(axis=1)
        together_at[absent] = -1  # leaving the store is no change
        for pair in np.flatnonzero((together_at >= 0) & (first != second)).tolist():
            if _must_differ(presolve, pairs[pair], slot):
                yield pair, int(together_at[pair]), slot
                together_at[pair] = -1
        together_at[(first == second) & (first != EMPTY)] = slot


def _must_differ(presolve: Presolve, pair: NDArray[np.int64], slot: int) -> bool:
    """For two friends of whom at least one has a settled view here, and the other not the same one."""
    follower, leader = sorted(pair.tolist(), key=lambda shopper: presolve.settled[shopper, slot])
    product = int(presolve.settled[leader, slot])
    return bool(
        not presolve.open[follower, slot]
        or product in presolve.used[follower]
        or presolve.taken[slot][product] >= presolve.problem.size_caps[product]
        or not presolve.problem.allowed(follower, slot)[product]
    )
