"""What history and the rules settle before any planning, indexed so that no check walks the catalog per cell."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.plan import EMPTY, empty_plan, shown
from solvers.problem import Problem
from solvers.rules import Range, Rule


class Filter(NamedTuple):
    """The hide and only rules of a cell, summed up."""

    only: frozenset[Range] = frozenset()
    hidden_ranges: frozenset[Range] = frozenset()
    hidden_products: frozenset[int] = frozenset()

    def under(self, rules: Sequence[Rule]) -> "Filter":
        hides = [rule for rule in rules if rule.kind == "hide"]
        return Filter(
            self.only.union(rule.range for rule in rules if rule.kind == "only"),
            self.hidden_ranges.union(rule.range for rule in hides if any(rule.range)),
            self.hidden_products.union(rule.product for rule in hides if rule.product is not None),
        )


class Presolve:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        shoppers, slots, history = len(problem.shoppers), len(problem.slots), problem.history
        self.past = empty_plan(shoppers, slots) if history is None else history.past
        self.ahead = np.ones((shoppers, slots), dtype=bool) if history is None else ~history.behind
        self.available = (problem.stock > 0) & (problem.size_caps >= 1)

        self.pins: list[tuple[Rule, int, int, list[int]]] = []  # with its slot, product and the shoppers it binds
        self.own_rules: dict[int | None, list[Rule]] = defaultdict(list)  # hide and only, by shopper; None is all
        for rule in dict.fromkeys(problem.rules):
            if rule.kind in ("hide", "only"):
                self.own_rules[rule.shopper].append(rule)
            elif rule.kind == "pin" and rule.slot is not None and rule.product is not None:
                bound = np.flatnonzero(self.ahead[:, rule.slot])
                bound = bound if rule.shopper is None else bound[bound == rule.shopper]
                self.pins.append((rule, rule.slot, rule.product, bound.tolist()))
        self.common_rules = [
            [rule for rule in self.own_rules[None] if rule.slot in (None, slot)] for slot in range(slots)
        ]

        self.settled = self.past[:, :, 0].copy()  # the primary views that history or a pin decides
        self.used: list[set[int]] = [set() for _ in range(shoppers)]  # the products that those spend
        for shopper, _, _, product in shown(self.past):
            self.used[shopper].add(product)
        for _, slot, product, bound_shoppers in self.pins:
            self.settled[bound_shoppers, slot] = product
            for shopper in bound_shoppers:
                self.used[shopper].add(product)
        self.open = self.ahead & (self.settled == EMPTY)
        self._pools: dict[tuple[frozenset[Range], frozenset[Range]], frozenset[int]] = {}

    @cached_property
    def taken(self) -> list[Counter[int]]:
        """For each slot, how many of each product's places history and the pins take."""
        views = np.concatenate([self.settled[:, :, None], self.past[:, :, 1:]], axis=2)
        return [Counter(shelf[shelf != EMPTY].tolist()) for shelf in views.swapaxes(0, 1)]

    @cached_property
    def filters(self) -> list[list[Filter]]:
        """By shopper, then slot."""
        common = [Filter().under(rules) for rules in self.common_rules]
        return [self._own_filters(shopper, common) for shopper in range(len(self.problem.shoppers))]

    def rules_at(self, shopper: int, slot: int) -> list[Rule]:
        own = (rule for rule in self.own_rules[shopper] if rule.slot in (None, slot))
        return [*self.common_rules[slot], *own]

    def pool(self, cell: Filter) -> frozenset[int]:
        """The available products of the ranges that a cell allows, or so many that they cannot run short."""
        key = cell.only, cell.hidden_ranges
        if key not in self._pools:
            problem = self.problem
            plenty = len(problem.shoppers) + len(problem.rules) + len(problem.slots) * (problem.settings.max_views + 1)
            plenty += len(problem.shoppers) * problem.settings.max_views  # each may have filled a product's places
            allowed = self.available.copy()
            if cell.only:
                allowed &= self._among(cell.only)
            if cell.hidden_ranges:
                allowed &= ~self._among(cell.hidden_ranges)
            self._pools[key] = frozenset(np.flatnonzero(allowed)[:plenty].tolist())
        return self._pools[key]

    def _own_filters(self, shopper: int, common: list[Filter]) -> list[Filter]:
        rules = self.own_rules[shopper]
        if not rules:
            return common
        everywhere = [rule for rule in rules if rule.slot is None]
        narrowed = {cell: cell.under(everywhere) for cell in set(common)}
        filters = [narrowed[cell] for cell in common]
        for rule in rules:
            if rule.slot is not None:
                filters[rule.slot] = filters[rule.slot].under([rule])
        return filters

    def _among(self, ranges: frozenset[Range]) -> NDArray[np.bool_]:
        return np.asarray(np.any([self.problem.in_range(*each) for each in ranges], axis=0))
