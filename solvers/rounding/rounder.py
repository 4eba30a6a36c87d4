"""What AVG and AVG-D have in common: the order of the slots, the price of a subgroup change, and the finish."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from solvers.constraints import assortment_faults, subgroup_changes
from solvers.kernels.problem_arrays import Ints, arrays_of, as_plan, renumbered
from solvers.kernels.state import new_chain
from solvers.plan import EMPTY, Plan
from solvers.problem import Problem
from solvers.relaxation import Relaxation
from solvers.repair.complete import complete, pinned_draft
from solvers.repair.views import order_views
from solvers.result import Stop
from solvers.rounding.fractions import fractions_of, supported_products
from solvers.rounding.partial_solution import SCALARS, PartialSolution
from solvers.rounding.slot_exchange import exchange_slots
from solvers.rounding.stages import pack_subgroups, top_up

FormSubgroups = Callable[[PartialSolution, Ints], None]  # forms subgroups at the given slots

_PACKING_THRESHOLDS = (0.5, 0.2)
_USUAL_PARTINGS = 0.1  # about this share of the pairs part at each slot when nothing holds them
_PRICE_IN_VIEWS = 0.1  # of a change, when the cap has room for just that many


class CapStrategy(NamedTuple):
    """How a rounding keeps to the change cap."""

    price: float = 1.0  # of a change, as a multiple of the usual one
    closeness: float = 0.5  # friends whom the relaxation keeps together for this share of the walk end it together
    cap_multiple: float = 1.0  # the multiple of the cap to aim for, leaving the rest to slot exchange


class Rounder:
    """Prepared once for any number of roundings."""

    def __init__(self, problem: Problem, relaxation: Relaxation) -> None:
        self.problem, self._subgroups = problem, relaxation.subgroups
        draft = pinned_draft(problem)
        fixed = draft.as_plan()
        self.allowance, self._fixed_changes = draft.allowance, draft.changes
        self._products = np.union1d(supported_products(relaxation), fixed[fixed != EMPTY]).astype(np.int32)
        self._data = arrays_of(problem, self._products)
        self._fractions = fractions_of(relaxation, self._data, self._products)
        self._shelves = renumbered(fixed, self._products)
        self._ahead = np.arange(len(problem.slots)) >= self._data.reached[:, None]
        self._room = ((fixed == EMPTY).sum(axis=2) * self._ahead).astype(np.int32)

    def solution(self, seed: int) -> PartialSolution:
        """Holds the pins and the history, and takes no notice of the change cap."""
        scalars = np.zeros(1, dtype=SCALARS)[0]
        scalars["allowance"] = -1
        return PartialSolution(
            data=self._data,
            lp=self._fractions,
            chain=new_chain(self._data, self._shelves, (0.0, self._fixed_changes, 0), seed),
            room=self._room.copy(),
            rejections=np.zeros_like(self._room),
            members=np.zeros(len(self._room), dtype=np.int32),
            invited=np.zeros(len(self._room), dtype=np.int64),
            end_together=np.zeros(len(self._fractions.overlap), dtype=bool),
            scalars=scalars,
        )

    def plan_of(self, solution: PartialSolution) -> Plan:
        return as_plan(solution.chain.shelves, self._products, self._data.views)

    def round_freely(self, form: FormSubgroups, seed: int) -> Plan:
        """Level by level, so that a product that is split between levels goes to the heavier."""
        solution = self.solution(seed)
        slots = np.argsort(-self.problem.slot_weights, kind="stable").astype(np.int32)
        for level in np.unique(self._fractions.level_of):
            form(solution, slots[self._fractions.level_of[slots] == level])
        top_up(solution, slots)
        return self.plan_of(solution)

    def pack(self) -> Plan:
        """First the subgroups that the relaxation is sure of, at every level, and then the doubtful ones."""
        solution = self.solution(0)
        slots = np.argsort(-self.problem.slot_weights, kind="stable").astype(np.int32)
        blocks = np.empty((3, len(self._fractions.shoppers_for.items) + 1), dtype=np.int32)
        for level, listed, chosen in self._chosen_subgroups():
            pack_subgroups(solution, slots[self._fractions.level_of[slots] == level], 0.0, chosen, listed)
        for threshold in _PACKING_THRESHOLDS:
            for level in np.unique(self._fractions.level_of):
                pack_subgroups(solution, slots[self._fractions.level_of[slots] == level], threshold, blocks, 0)
        top_up(solution, slots)
        return self.plan_of(solution)

    def round_under_cap(self, form: FormSubgroups, seed: int, strategy: CapStrategy) -> Plan:
        """From the last slot to the first. A change is then counted as it is made, and going alone never adds one."""
        solution = self.solution(seed)
        solution.end_together[:] = self._fractions.overlap >= strategy.closeness
        allowance = max(round(strategy.cap_multiple * (self.allowance or 0)), self._fixed_changes)
        solution.scalars["allowance"] = allowance
        usual_price = _PRICE_IN_VIEWS * self._worth_of_a_view()
        for slot in reversed(range(len(self.problem.slots))):
            to_spare = (allowance - solution.chain.now["changes"] + 0.5) / (slot + 1)
            scarcity = _USUAL_PARTINGS * len(self.problem.pairs) / to_spare
            solution.scalars["price"] = strategy.price * usual_price * scarcity
            slots = np.array([slot], dtype=np.int32)
            form(solution, slots)
            top_up(solution, slots)
        return self.plan_of(solution)

    def within_cap(self, plan: Plan) -> Plan | None:
        """The plan, after slot exchange if it needs that, or None if it still has too many changes."""
        if self._too_many_changes(plan):
            plan = exchange_slots(self.problem, plan)
        return None if self._too_many_changes(plan) else plan

    def finish(self, plan: Plan, seed: int, give_up: Stop | None = None) -> Plan:
        has_gaps = (self._ahead & (plan[:, :, 0] == EMPTY)).any()
        if has_gaps or self._too_many_changes(plan) or assortment_faults(self.problem, plan):
            return complete(self.problem, plan, seed=seed, give_up=give_up)
        return order_views(self.problem, plan)

    def _chosen_subgroups(self) -> Iterator[tuple[int, int, Ints]]:
        """Level by level, those of the relaxation's own subgroups that fit together, the largest fractions first."""
        if self._subgroups is None or not len(self._subgroups.products):
            return
        products, levels, members, fractions = self._subgroups
        is_member = members[:, None] >> np.arange(len(self._room)) & 1
        room = (self._room @ np.eye(self._fractions.levels, dtype=np.int32)[self._fractions.level_of]).T.copy()
        seen, chosen = defaultdict[int, int](int), []
        for column in np.argsort(-fractions, kind="stable")[: (fractions > _PACKING_THRESHOLDS[-1]).sum()].tolist():
            if not seen[products[column]] & members[column] and (room[levels[column]] >= is_member[column]).all():
                seen[products[column]] |= members[column]
                room[levels[column]] -= is_member[column]
                chosen.append(column)
        usable = np.isin(np.arange(len(products)), chosen) & np.isin(products, self._products)
        for level in np.unique(levels[usable]).tolist():
            here = usable & (levels == level)
            blocks = np.zeros((3, is_member[here].sum() + 1), dtype=np.int32)
            blocks[0, :-1] = np.nonzero(is_member[here])[1]
            blocks[1, 1 : here.sum() + 1] = is_member[here].sum(axis=1).cumsum()
            blocks[2, : here.sum()] = np.searchsorted(self._products, products[here])
            yield level, int(here.sum()), blocks

    def _worth_of_a_view(self) -> float:
        own, links = self._fractions.own_lp_utility, self._fractions.link_lp_utility
        mean_lp_utility = (own.sum() + links.sum() / 2) / own.size
        return float(abs(mean_lp_utility) * self.problem.slot_weights.mean() / self._data.views) or 1.0

    def _too_many_changes(self, plan: Plan) -> bool:
        return self.allowance is not None and subgroup_changes(self.problem, plan) > self.allowance
