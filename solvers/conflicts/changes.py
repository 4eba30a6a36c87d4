"""Pins that bring friends together and then part them more often than the cap on subgroup changes allows."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from solvers.conflicts.presolve import Presolve
from solvers.constraints import change_allowance
from solvers.plan import EMPTY
from solvers.wording import counted, rules_in_words


def forced_changes(presolve: Presolve) -> Iterator[str]:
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
