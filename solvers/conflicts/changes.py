"""Pins that bring friends together and then part them more often than the cap on subgroup changes allows."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from solvers.conflicts.givens import Givens
from solvers.constraints import change_allowance
from solvers.plan import EMPTY
from solvers.wording import counted, rules_in_words


def forced_changes(givens: Givens) -> Iterator[str]:
    problem = givens.problem
    cap = problem.settings.max_subgroup_changes
    if cap is None or problem.settings.max_views > 1 or not givens.pins:  # a group view can keep friends together
        return
    partings = list(_partings(givens))
    if len(partings) <= cap or len(partings) <= (change_allowance(problem) or 0):
        return
    cells = {(shopper, slot) for pair, *slots in partings for shopper in problem.pairs[pair].tolist() for slot in slots}
    pins = [rule for rule, slot, _, bound in givens.pins if any((shopper, slot) in cells for shopper in bound)]
    cause = rules_in_words(problem, pins or [rule for rule, *_ in givens.pins])
    yield (
        f"Under {cause}, friends who are together must part at least {counted(len(partings), 'time')}, above the cap "
        f"on subgroup changes ({cap:,}). Raise the cap to {len(partings):,} or more, or remove a pin."
    )


def _partings(givens: Givens) -> Iterator[tuple[int, int, int]]:
    """(pair, a slot where they must be together, the next where they must be apart): a change lies between."""
    pairs = givens.problem.pairs
    together_at = np.full(len(pairs), -1)
    for slot in range(len(givens.problem.slots)):
        first, second = givens.settled[pairs, slot].T
        absent = (~givens.ahead[:, slot] & (givens.settled[:, slot] == EMPTY))[pairs].any(axis=1)
        together_at[absent] = -1  # leaving the store is no change
        for pair in np.flatnonzero((together_at >= 0) & (first != second)).tolist():
            if _must_differ(givens, pairs[pair], slot):
                yield pair, int(together_at[pair]), slot
                together_at[pair] = -1
        together_at[(first == second) & (first != EMPTY)] = slot


def _must_differ(givens: Givens, pair: NDArray[np.int64], slot: int) -> bool:
    """For two friends of whom at least one has a settled view here, and the other not the same one."""
    follower, leader = sorted(pair.tolist(), key=lambda shopper: givens.settled[shopper, slot])
    product = int(givens.settled[leader, slot])
    return bool(
        not givens.open[follower, slot]
        or product in givens.used[follower]
        or givens.taken[slot][product] >= givens.problem.size_caps[product]
        or not givens.problem.allowed(follower, slot)[product]
    )
