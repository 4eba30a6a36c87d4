"""Who should jump to whom, when friends who share a product are far apart."""

from collections.abc import Container, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from solvers.plan import EMPTY, Plan
from solvers.problem import Problem

FAR_STEPS = 2.5  # friends are far apart from this many usual steps of the walk

Meeting = tuple[frozenset[int], int]  # two friends and a product, whichever of them jumps


class Teleport(NamedTuple):
    shopper: int  # who jumps
    friend: int  # to whom
    product: int
    slot: int  # where the friend stands, looking at the product
    distance: float
    worth: float  # in points of score: what the two gain from each other's company

    @property
    def meeting(self) -> Meeting:
        return frozenset((self.shopper, self.friend)), self.product


def teleports(
    problem: Problem,
    plan: Plan,
    standing: Mapping[int, int],
    floor: Sequence[tuple[float, float]],
    offered: Container[Meeting] = (),
) -> list[Teleport]:
    """The best first. They can all be taken at once: nobody jumps twice, or away from a friend who is coming.

    `standing` has the slot of each shopper who is at one, and `floor` each slot's place. A meeting that has been
    `offered` is left out. A product that the two see at different slots counts at the teleport discount.
    """
    chosen, jumping, hosting = [], set(), set()
    for jump in sorted(_possible(problem, plan, standing, floor), key=lambda jump: (-jump.worth, jump)):
        is_free = jump.shopper not in jumping and jump.shopper not in hosting and jump.friend not in jumping
        if is_free and jump.meeting not in offered:
            chosen.append(jump)
            jumping.add(jump.shopper)
            hosting.add(jump.friend)
    return chosen


def _possible(
    problem: Problem, plan: Plan, standing: Mapping[int, int], floor: Sequence[tuple[float, float]]
) -> Iterator[Teleport]:
    places = np.array(floor, dtype=np.float64)
    steps = np.linalg.norm(np.diff(places, axis=0), axis=1)
    far = FAR_STEPS * np.median(steps[steps > 0]) if steps.any() else np.inf
    for first, second in problem.pairs.tolist():
        if first not in standing or second not in standing:
            continue
        distance = float(np.linalg.norm(places[standing[first]] - places[standing[second]]))
        for shopper, friend in ((first, second), (second, first)) if distance >= far else ():
            slot = standing[friend]
            for product in plan[friend, slot].tolist():
                if product != EMPTY and (worth := _worth(problem, plan, shopper, friend, slot, product)) > 0:
                    yield Teleport(shopper, friend, product, slot, distance, worth)


def _worth(problem: Problem, plan: Plan, shopper: int, friend: int, slot: int, product: int) -> float:
    own_slots = np.nonzero(plan[shopper] == product)[0]
    if not len(own_slots) or problem.stock[product] <= 0:
        return 0.0
    company = sum(
        problem.slot_weights[at] * problem.social_utility(one, other, product)
        for one, other, at in ((shopper, friend, own_slots[0]), (friend, shopper, slot))
        if other in problem.friends[one]
    )
    discount = 1.0 if own_slots[0] == slot else problem.settings.teleport_discount
    return float(discount * problem.settings.social_weight * problem.values[product] * company)
