"""Puts each subgroup's best products at the best slots."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linear_sum_assignment

from solvers.assortment import NONE, assortment_of
from solvers.baselines import partitions
from solvers.baselines.partitions import Subgroup
from solvers.baselines.selection import Selection
from solvers.baselines.utility import SubgroupUtility
from solvers.constraints import assortment_faults
from solvers.errors import InvalidProblem, NoPlanFound
from solvers.plan import EMPTY, Plan, empty_plan
from solvers.problem import Floats, Problem
from solvers.repair import complete

_PARTITIONS: dict[str, Callable[[Problem, int], list[Subgroup]]] = {
    "personal": partitions.everyone_alone,
    "group": partitions.everyone_together,
    "by-friendship": partitions.friend_circles,
    "by-preference": partitions.preference_clusters,
}
BASELINES = tuple(_PARTITIONS)

Positions = NDArray[np.intp]
Flags = NDArray[np.bool_]


def baseline(problem: Problem, name: str, *, fairness: float = 0.0, seed: int = 0) -> Plan:
    """The named baseline's plan. It takes no notice of the change cap, so ask `violations` before using it."""
    if name not in _PARTITIONS:
        raise InvalidProblem(f"A baseline is one of {', '.join(BASELINES)}, not {name!r}.")
    if not 0 <= fairness <= 1:
        raise InvalidProblem(f"fairness must be a number from 0 to 1, not {fairness!r}.")
    return _plan_for(problem, _subgroups(problem, name, seed), fairness, seed)


def distinct_baselines(problem: Problem, seed: int) -> Iterator[Plan]:
    """Every baseline's plan. In a small party several have the same subgroups, and those come once."""
    met: list[list[Subgroup]] = []
    for name in BASELINES:
        if (subgroups := _subgroups(problem, name, seed)) not in met:
            met.append(subgroups)
            yield _plan_for(problem, subgroups, 0.0, seed)


def _subgroups(problem: Problem, name: str, seed: int) -> list[Subgroup]:
    return partitions.split_to_fit(problem, _PARTITIONS[name](problem, seed))


def _plan_for(problem: Problem, subgroups: list[Subgroup], fairness: float, seed: int) -> Plan:
    utility, shelves = SubgroupUtility(problem, fairness), _Shelves(problem)
    for subgroup in sorted(subgroups, key=len, reverse=True):
        shelves.stock(subgroup, utility.to(subgroup))
    if shelves.open.any() or assortment_faults(problem, shelves.plan):  # some subgroup had too little in common
        with suppress(NoPlanFound):
            uncapped = replace(problem, settings=replace(problem.settings, max_subgroup_changes=None))
            return complete(uncapped, shelves.plan, seed=seed)
    return shelves.plan


class _Shelves:
    """The plan so far. It starts with the pins and the history, and subgroups take what room is left in turn."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.plan = empty_plan(len(problem.shoppers), len(problem.slots), problem.settings.max_views)
        for shopper, slot, product in problem.pins:
            self.plan[shopper, slot, 0] = product
        self.open = self.plan[:, :, 0] == EMPTY
        if problem.history is not None:
            behind = problem.history.behind
            self.plan[behind] = problem.history.views[behind]
            self.open &= ~behind
        self._best_first = np.argsort(-problem.slot_weights, kind="stable")
        self._capped = bool((problem.size_caps < len(problem.shoppers)).any())
        self._audience = np.zeros((len(problem.slots), len(problem.products)), dtype=np.int32)
        filled = self.plan != EMPTY
        np.add.at(self._audience, (np.nonzero(filled)[1], self.plan[filled]), 1)

    def stock(self, subgroup: Subgroup, utility: Floats) -> None:
        slots = self._best_first[self.open[subgroup].any(axis=0)[self._best_first]]
        if not len(slots):
            return
        options = self._selected if assortment_of(self.problem).applies else self._options
        products, possible = options(subgroup, slots, utility)
        rows, columns = _assign(self.problem.slot_weights[slots], utility[products], possible)
        chosen = np.full(len(self.problem.slots), EMPTY)
        chosen[slots[rows]] = products[columns]
        takes = self.open[subgroup] & (chosen != EMPTY)
        self.plan[subgroup, :, 0] = np.where(takes, chosen, self.plan[subgroup, :, 0])
        self.open[subgroup] &= ~takes
        if self._capped:
            self._audience[slots[rows], products[columns]] += takes.sum(axis=0)[slots[rows]]

    def _options(self, subgroup: Subgroup, slots: Positions, utility: Floats) -> tuple[Positions, Flags]:
        """Enough of the best products, in falling order, and at which of the slots each could go."""
        views = self.plan[subgroup]
        taken = set(zip(np.nonzero(views != EMPTY)[1].tolist(), views[views != EMPTY].tolist(), strict=True))
        masks, mask_of = self._allowed(subgroup, slots)
        depth = len(slots) + len(taken)
        if self._capped:
            seats = self.open[subgroup].sum(axis=0)[slots]
            masks = [mask & (self.problem.size_caps >= seats.min()) for mask in masks]
            depth += min(len(self.problem.shoppers), 4 * len(slots))  # some are full at some slots
        products, *others = (_best(utility, mask, depth) for mask in masks)
        if others:
            products = np.unique(np.concatenate([products, *others]))
            products = products[np.argsort(-utility[products], kind="stable")]
        possible = np.array([mask[products] for mask in masks])[mask_of]
        for slot, product in taken:
            possible[np.ix_(slots != slot, products == product)] = False
        if self._capped:
            possible &= self._audience[np.ix_(slots, products)] + seats[:, None] <= self.problem.size_caps[products]
        return products, possible

    def _selected(self, subgroup: Subgroup, slots: Positions, utility: Floats) -> tuple[Positions, Flags]:
        """The same for the products that keep to sections and quotas. Each may go wherever its category is shown."""
        masks, mask_of = self._allowed(subgroup, slots)
        allowed = {slot: masks[number] for slot, number in zip(slots.tolist(), mask_of, strict=True)}
        assortment, caps, seats = assortment_of(self.problem), self.problem.size_caps, self.open[subgroup].sum(axis=0)

        def fits(slot: int, product: int) -> bool:
            has_room = not self._capped or self._audience[slot, product] + seats[slot] <= caps[product]
            return bool(slot in allowed and allowed[slot][product] and has_room)

        chosen = Selection(self.problem, subgroup, self.plan[subgroup], utility, fits).choose(slots.tolist())
        products = np.array(sorted(chosen.values(), key=lambda product: -utility[product]), dtype=np.intp)
        possible = np.zeros((len(slots), len(products)), dtype=bool)
        for row, slot in enumerate(slots.tolist()):
            if slot in chosen:
                possible[row] = [fits(slot, product) for product in products.tolist()]
                if assortment.section_of[slot] != NONE:
                    possible[row] &= assortment.category_of[products] == assortment.category_of[chosen[slot]]
        return products, possible

    def _allowed(self, subgroup: Subgroup, slots: Positions) -> tuple[list[Flags], list[int]]:
        """The distinct sets of products that the whole subgroup may see, and which one holds at each slot."""
        if not self.problem.filters:
            return [self.problem.allowed(0, 0)], [0] * len(slots)
        masks: list[Flags] = []
        numbers: dict[frozenset[int], int] = {}
        mask_of = []
        for slot in slots.tolist():
            each = (self.problem.allowed(shopper, slot) for shopper in subgroup if self.open[shopper, slot])
            distinct = {id(mask): mask for mask in each}  # the same rules give the same array
            mask_of.append(numbers.setdefault(frozenset(distinct), len(masks)))
            if mask_of[-1] == len(masks):
                masks.append(np.logical_and.reduce(list(distinct.values())))
        return masks, mask_of


def _best(utility: Floats, allowed: Flags, count: int) -> Positions:
    """The allowed products of highest utility. Ties go to the first in the catalog."""
    products = np.flatnonzero(allowed & (utility > 0))
    if len(products) < count:
        products = np.flatnonzero(allowed)
    if len(products) > count:
        products = products[utility[products] >= np.partition(utility[products], -count)[-count]]
    return products[np.argsort(-utility[products], kind="stable")[:count]]


def _assign(weights: Floats, utility: Floats, possible: Flags) -> tuple[Positions, Positions]:
    """Matches slots to products, both in falling order, for the most weight · appeal among the fullest matchings."""
    in_order = np.arange(min(possible.shape))
    if len(in_order) == 0 or (len(in_order) == len(weights) and possible[in_order, in_order].all()):
        return in_order, in_order
    tie_break = np.linspace(1e-6, 0, len(weights), endpoint=False)  # equal slots are still filled best first
    worth = np.outer(weights / (weights.max() or 1) + tie_break, utility / (np.abs(utility).max() or 1))
    rows, columns = linear_sum_assignment(np.where(possible, worth, -4.0 * len(weights)), maximize=True)
    kept = possible[rows, columns]
    return rows[kept], columns[kept]
