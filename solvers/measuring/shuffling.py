"""Shuffled cells: two of a shopper's slots change products at random, which tells company apart from like tastes."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from solvers.assortment import NONE, assortment_of
from solvers.constraints import cells_ahead, violations
from solvers.plan import EMPTY, Plan, shown
from solvers.problem import Problem
from solvers.score import score

_MOST_CHECKS = 40  # of the whole plan, within a web request
_CELLS_SAMPLED = 3_000  # for a cost
_MOST_DRAWS = 10


class Swap(NamedTuple):
    """Each product is the primary view at its slot, and was planned for the other."""

    shopper: int
    first_slot: int
    second_slot: int
    first_product: int
    second_product: int

    @property
    def views(self) -> tuple[tuple[int, int], tuple[int, int]]:
        return (self.first_slot, self.first_product), (self.second_slot, self.second_product)


class Cost(NamedTuple):
    score: float  # of the plan as it is
    lost: float
    cells: int
    shuffled: float  # fewer than were asked for where rules and limits leave no room


def shuffle(
    problem: Problem,
    plan: Plan,
    share: float,
    random: Generator,
    earlier: Sequence[Swap] = (),
    within: NDArray[np.bool_] | None = None,
) -> tuple[Plan, list[Swap]]:
    """Until `share` of the cells ahead, or of those `within` them, are shuffled. It breaks no constraint."""
    cells = cells_ahead(problem) & (plan[:, :, 0] != EMPTY) & (True if within is None else within)
    free = cells.copy()
    for swap in earlier:
        free[swap.shopper, [swap.first_slot, swap.second_slot]] = False
    wanted = share * cells.sum(axis=1) - (cells & ~free).sum(axis=1)
    for shopper, slot, _ in problem.pins:
        free[shopper, slot] = False
    pairs = np.floor(wanted / 2 + random.random(len(plan))).astype(int)  # rounded at random, so right on average
    proposed = list(_proposals(problem, plan, free, pairs, random))
    swaps = _feasible(problem, plan, [proposed[at] for at in random.permutation(len(proposed))])
    return _applied(plan, swaps), swaps


def intact(plan: Plan, swaps: Iterable[Swap]) -> list[Swap]:
    """Those whose products have not been replaced since. A cell that its shopper never got to is empty."""
    return [s for s in swaps if all(plan[s.shopper, slot, 0] in (product, EMPTY) for slot, product in s.views)]


def unshuffled(plan: Plan, swaps: Iterable[Swap]) -> Plan:
    """Empty cells stay so."""
    planned = plan.copy()
    for shopper, first_slot, second_slot, first_product, second_product in swaps:
        planned[shopper, [first_slot, second_slot], 0] = second_product, first_product
    return np.where(plan == EMPTY, plan, planned)


def shuffling_cost(problem: Problem, plan: Plan, share: float) -> Cost:
    """The mean of a few shuffles."""
    random, whole, cells = np.random.default_rng(0), score(problem, plan), plan[:, :, 0].size
    draws = [shuffle(problem, plan, share, random) for _ in range(min(_CELLS_SAMPLED // cells + 1, _MOST_DRAWS))]
    kept = float(np.mean([score(problem, shuffled) for shuffled, _ in draws]))
    return Cost(whole, whole - kept, cells, float(np.mean([2 * len(swaps) for _, swaps in draws])))


def _proposals(
    problem: Problem, plan: Plan, free: NDArray[np.bool_], pairs: NDArray[np.int64], random: Generator
) -> Iterator[Swap]:
    """They keep the rules, sections and size caps. A walk keeps its products, and so its counts and families."""
    assortment = assortment_of(problem)
    audience = Counter((slot, product) for _, slot, _, product in shown(plan))

    def fits(shopper: int, product: int, source: int, target: int) -> bool:
        section = assortment.section_of[target]
        stays_unmixed = section in (NONE, assortment.section_of[source]) or (
            assortment.category_of[product] == assortment.category_of[plan[shopper, target, 0]]
        )
        has_room = audience[target, product] < problem.size_caps[product]
        return bool(stays_unmixed and has_room and problem.allowed(shopper, target)[product])

    for shopper in np.flatnonzero(pairs > 0).tolist():
        slots, walk = random.permutation(np.flatnonzero(free[shopper])).tolist(), plan[shopper, :, 0].tolist()
        left = pairs[shopper]
        while left and slots:
            one = slots.pop()
            partners = (s for s in slots if fits(shopper, walk[one], one, s) and fits(shopper, walk[s], s, one))
            if (other := next(partners, None)) is not None:
                slots.remove(other)
                audience.update([(one, walk[other]), (other, walk[one])])
                left -= 1
                yield Swap(shopper, one, other, walk[other], walk[one])


def _feasible(problem: Problem, plan: Plan, proposed: list[Swap]) -> list[Swap]:
    """The cap on subgroup changes and group views tie shoppers together, so a set that fails is tried in halves."""
    if not proposed:
        return []
    already = set(violations(problem, plan))  # a baseline may have some
    kept: list[Swap] = []
    untried = [proposed]
    for _ in range(_MOST_CHECKS):
        swaps = untried.pop()
        if already.issuperset(violations(problem, _applied(plan, kept + swaps))):
            kept += swaps
        elif half := len(swaps) // 2:
            untried += [swaps[half:], swaps[:half]]
        if not untried:
            break
    return kept


def _applied(plan: Plan, swaps: Iterable[Swap]) -> Plan:
    shuffled = plan.copy()
    for swap in swaps:
        for slot, product in swap.views:
            shuffled[swap.shopper, slot, 0] = product
    return shuffled
