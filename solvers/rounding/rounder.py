"""What AVG and AVG-D have in common: the order of the slots, the price of a subgroup change, and the finish."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solvers.constraints import subgroup_changes
from solvers.plan import EMPTY, Plan
from solvers.problem import Problem
from solvers.relaxation import Relaxation
from solvers.result import Stop
from solvers.rounding.exchange import exchange_slots
from solvers.rounding.fractions import fractions_of, supported_products
from solvers.rounding.repair import complete, pinned_draft
from solvers.rounding.sketch import TERMS, Sketch
from solvers.rounding.subgroups import top_up
from solvers.rounding.views import order_views
from solvers.search.landscape import Ints, as_plan, landscape_of, renumbered
from solvers.search.state import new_chain

Former = Callable[[Sketch, Ints], None]  # forms subgroups at the given slots

_USUAL_PARTINGS = 0.1  # about this share of the pairs part at each slot when nothing holds them
_PRICE_IN_VIEWS = 0.1  # of a change, when the cap has room for just that many


class Steadiness(NamedTuple):
    """How a rounding keeps to the change cap."""

    price: float = 1.0  # of a change, as a multiple of the usual one
    closeness: float = 0.5  # friends whom the relaxation keeps together for this share of the walk end it together
    stretch: float = 1.0  # the multiple of the cap to aim for, leaving the rest to slot exchange


class Rounder:
    """Prepared once for any number of roundings."""

    def __init__(self, problem: Problem, relaxation: Relaxation) -> None:
        self.problem = problem
        draft = pinned_draft(problem)
        fixed = draft.as_plan()
        self.allowance, self._fixed_changes = draft.allowance, draft.changes
        self._products = np.union1d(supported_products(relaxation), fixed[fixed != EMPTY]).astype(np.int32)
        self._land = landscape_of(problem, self._products)
        self._fractions = fractions_of(relaxation, self._land, self._products)
        self._shelves = renumbered(fixed, self._products)
        self._ahead = np.arange(len(problem.slots)) >= self._land.reached[:, None]
        self._room = ((fixed == EMPTY).sum(axis=2) * self._ahead).astype(np.int32)

    def sketch(self, seed: int) -> Sketch:
        """Holds the pins and the history, and takes no notice of the change cap."""
        terms = np.zeros(1, dtype=TERMS)[0]
        terms["allowance"] = -1
        return Sketch(
            land=self._land,
            lp=self._fractions,
            chain=new_chain(self._land, self._shelves, (0.0, self._fixed_changes, 0), seed),
            room=self._room.copy(),
            voids=np.zeros_like(self._room),
            members=np.zeros(len(self._room), dtype=np.int32),
            invited=np.zeros(len(self._room), dtype=np.int64),
            end_together=np.zeros(len(self._fractions.overlap), dtype=bool),
            terms=terms,
        )

    def plan_of(self, sketch: Sketch) -> Plan:
        return as_plan(sketch.chain.shelves, self._products, self._land.views)

    def round_freely(self, form: Former, seed: int) -> Plan:
        """Level by level, so that a product that is split between levels goes to the heavier."""
        sketch = self.sketch(seed)
        slots = np.argsort(-self.problem.slot_weights, kind="stable").astype(np.int32)
        for level in np.unique(self._fractions.level_of):
            form(sketch, slots[self._fractions.level_of[slots] == level])
        top_up(sketch, slots)
        return self.plan_of(sketch)

    def round_steadily(self, form: Former, seed: int, steadiness: Steadiness) -> Plan:
        """From the last slot to the first. A change is then counted as it is made, and going alone never adds one."""
        sketch = self.sketch(seed)
        sketch.end_together[:] = self._fractions.overlap >= steadiness.closeness
        allowance = max(round(steadiness.stretch * (self.allowance or 0)), self._fixed_changes)
        sketch.terms["allowance"] = allowance
        usual_price = _PRICE_IN_VIEWS * self._worth_of_a_view()
        for slot in reversed(range(len(self.problem.slots))):
            to_spare = (allowance - sketch.chain.now["changes"] + 0.5) / (slot + 1)
            scarcity = _USUAL_PARTINGS * len(self.problem.pairs) / to_spare
            sketch.terms["price"] = steadiness.price * usual_price * scarcity
            slots = np.array([slot], dtype=np.int32)
            form(sketch, slots)
            top_up(sketch, slots)
        return self.plan_of(sketch)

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
        own, links = self._fractions.own_promise, self._fractions.link_promise
        mean_promise = (own.sum() + links.sum() / 2) / own.size
        return float(abs(mean_promise) * self.problem.slot_weights.mean() / self._land.views) or 1.0

    def _too_many_changes(self, plan: Plan) -> bool:
        return self.allowance is not None and subgroup_changes(self.problem, plan) > self.allowance
