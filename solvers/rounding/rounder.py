"""What AVG and AVG-D have in common: the order of the slots, the price of a subgroup change, and the finish."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solvers.constraints import subgroup_changes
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
from solvers.rounding.subgroups import top_up

FormSubgroups = Callable[[PartialSolution, Ints], None]  # forms subgroups at the given slots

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
        self.problem = problem
        draft = pinned_draft(problem)
        fixed = draft.as_plan()
        self.allowance, self._fixed_changes = draft.allowance, draft.changes
        self._products = np.union1d(supported_products(relaxation), fixed[fixed != EMPTY]).astype(np.int32)
        self._land = arrays_of(problem, self._products)
        self._fractions = fractions_of(relaxation, self._land, self._products)
        self._shelves = renumbered(fixed, self._products)
        self._ahead = np.arange(len(problem.slots)) >= self._land.reached[:, None]
        self._room = ((fixed == EMPTY).sum(axis=2) * self._ahead).astype(np.int32)

    def solution(self, seed: int) -> PartialSolution:
        """Holds the pins and the history, and takes no notice of the change cap."""
        scalars = np.zeros(1, dtype=SCALARS)[0]
        scalars["allowance"] = -1
        return PartialSolution(
            data=self._land,
            lp=self._fractions,
            chain=new_chain(self._land, self._shelves, (0.0, self._fixed_changes, 0), seed),
            room=self._room.copy(),
            rejections=np.zeros_like(self._room),
            members=np.zeros(len(self._room), dtype=np.int32),
            invited=np.zeros(len(self._room), dtype=np.int64),
            end_together=np.zeros(len(self._fractions.overlap), dtype=bool),
            scalars=scalars,
        )

    def plan_of(self, solution: PartialSolution) -> Plan:
        return as_plan(solution.chain.shelves, self._products, self._land.views)

    def round_freely(self, form: FormSubgroups, seed: int) -> Plan:
        """Level by level, so that a product that is split between levels goes to the heavier."""
        solution = self.solution(seed)
        slots = np.argsort(-self.problem.slot_weights, kind="stable").astype(np.int32)
        for level in np.unique(self._fractions.level_of):
            form(solution, slots[self._fractions.level_of[slots] == level])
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
        if (self._ahead & (plan[:, :, 0] == EMPTY)).any() or self._too_many_changes(plan):
            return complete(self.problem, plan, seed=seed, give_up=give_up)
        return order_views(self.problem, plan)

    def _worth_of_a_view(self) -> float:
        own, links = self._fractions.own_lp_utility, self._fractions.link_lp_utility
        mean_lp_utility = (own.sum() + links.sum() / 2) / own.size
        return float(abs(mean_lp_utility) * self.problem.slot_weights.mean() / self._land.views) or 1.0

    def _too_many_changes(self, plan: Plan) -> bool:
        return self.allowance is not None and subgroup_changes(self.problem, plan) > self.allowance
