"""The integer program's variables. In formulas u and v are shoppers, s is a slot and c a product."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import TypeAlias

import numpy as np
from pulp import LpAffineExpression, LpInteger, LpMaximize, LpProblem, LpVariable, lpSum

from solvers.control import Control
from solvers.exact.candidates import Candidates
from solvers.plan import EMPTY, Plan, empty_plan
from solvers.problem import Problem

Choices = dict[int, LpVariable]  # by product
Truth: TypeAlias = LpVariable | LpAffineExpression  # 0 or 1 in every plan


class Interrupted(Exception):
    """The time ran out, or the run was cancelled, while the program was being built."""


class Program:
    """x(u,s,c) is `sees[u, s][c]`: whether u sees c at s, in any view. History's cells are variables held at 1."""

    def __init__(self, problem: Problem, candidates: Candidates, control: Control) -> None:
        self.problem = problem
        self.model = LpProblem("plan", LpMaximize)
        self.gains: dict[LpVariable, float] = defaultdict(float)  # the objective's coefficients
        self.sees: dict[tuple[int, int], Choices] = {}
        self.primary: dict[tuple[int, int], Choices] = {}  # of the cells ahead
        self.linked: list[list[int]] = [[] for _ in problem.shoppers]  # friends in either direction
        self._control = control
        self._both: dict[tuple[int, int, int, int], LpVariable] = {}
        for first, second in problem.pairs.tolist():
            self.linked[first].append(second)
            self.linked[second].append(first)
        for shopper in range(len(problem.shoppers)):
            self._add_walk(shopper, candidates)

    def variable(self, *, least: int = 0) -> LpVariable:
        """0 or 1. Only the choices need be declared whole, but HiGHS is quicker when it knows that all are."""
        if len(self.gains) % 256 == 0 and self._control.should_stop():
            raise Interrupted
        variable = self.model.add_variable(f"v{len(self.gains):07}", least, 1, LpInteger)
        self.gains[variable] = 0.0
        return variable

    def require(self, constraint: object) -> None:
        self.model.addConstraint(constraint)

    def all_of(self, truths: Iterable[Truth]) -> LpVariable:
        """z ≤ each of n truths, and z ≥ their sum − (n − 1). Both sides, since z may carry a loss."""
        result, factors = self.variable(), list(truths)
        for truth in factors:
            self.require(result <= truth)
        self.require(result >= lpSum(factors) - (len(factors) - 1))
        return result

    def both(self, shopper: int, friend: int, slot: int, product: int) -> LpVariable:
        """y(u,v,s,c): whether the two see c at s together."""
        key = (min(shopper, friend), max(shopper, friend), slot, product)
        if key not in self._both:
            self._both[key] = self.all_of(self.sees[each, slot][product] for each in (shopper, friend))
        return self._both[key]

    def views(self) -> Iterator[tuple[int, int, int, LpVariable]]:
        """Every (u, s, c, x)."""
        return ((*cell, product, x) for cell, choices in self.sees.items() for product, x in choices.items())

    def read_plan(self, values: list[float]) -> Plan:
        """The plan in a solution, given as the value of each column."""
        problem = self.problem
        shape = len(problem.shoppers), len(problem.slots), problem.settings.max_views
        plan = empty_plan(*shape) if problem.history is None else problem.history.past.copy()
        for cell, primary in self.primary.items():
            seen = [product for product, x in self.sees[cell].items() if values[x.index] > 0.5]
            first = [product for product in seen if values[primary[product].index] > 0.5]
            plan[cell][: len(seen)] = list(dict.fromkeys(first + seen))
        return plan

    def _add_walk(self, shopper: int, candidates: Candidates) -> None:
        problem, history = self.problem, self.problem.history
        past = [] if history is None else history.views[shopper, : history.reached[shopper]].tolist()
        for slot, views in enumerate(past):
            self.sees[shopper, slot] = {c: self.variable(least=1) for c in views if c != EMPTY}
        unseen = np.setdiff1d(candidates.of(shopper), past)
        for slot in range(len(past), len(problem.slots)):
            products = unseen[problem.allowed(shopper, slot)[unseen]].tolist()
            self.sees[shopper, slot] = self.primary[shopper, slot] = {c: self.variable() for c in products}
            if problem.settings.max_views > 1:
                self.primary[shopper, slot] = {c: self.variable() for c in products}
