"""What each view of a visit offered its shopper."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from solvers.measuring.shuffling import Swap, unshuffled
from solvers.plan import Plan, shown
from solvers.problem import Floats, Problem
from solvers.score import terms


class Utilities(NamedTuple):
    shopper: int
    slot: int
    view: int
    product: int
    friends: int  # how many see it there too
    shuffled: bool
    preference: float
    social: float
    planned_social: float  # had no cell been shuffled
    friends_preference: float  # the shopper's own, if they have no friend here


def utilities(problem: Problem, seen: Plan, swaps: Sequence[Swap] = ()) -> Iterator[Utilities]:
    """Of every view of `seen`, in which the cells that nobody reached are empty."""
    actual = list(terms(problem, seen))
    planned = {
        (t.shopper, t.product): t.company for t in (terms(problem, unshuffled(seen, swaps)) if swaps else actual)
    }
    moved = {(swap.shopper, product) for swap in swaps for _, product in swap.views}
    audiences: defaultdict[tuple[int, int], set[int]] = defaultdict(set)
    for shopper, slot, _, product in shown(seen):
        audiences[slot, product].add(shopper)
    for term in actual:
        shopper, product, friends = term.shopper, term.product, problem.friends[term.shopper]
        theirs = sum(strength * problem.preference(friend, product) for friend, strength in friends.items())
        strength = sum(friends.values())
        yield Utilities(
            *term[:4],
            friends=len(audiences[term.slot, product].intersection(friends)),
            shuffled=(shopper, product) in moved,
            preference=term.preference,
            social=term.company,
            planned_social=planned.get((shopper, product), 0.0),
            friends_preference=min(theirs / strength, 1.0) if strength else term.preference,
        )


def purchase_chances(
    conversion: float, social_weight: float, weights: Floats, preference: Floats, social: Floats
) -> Floats:
    """As the planner has them. `weights` are each view's slot weight over the layout's mean."""
    return conversion * weights * np.maximum((1 - social_weight) * preference + social_weight * social, 0)
