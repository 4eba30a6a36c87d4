"""The relaxation written out plainly for PuLP and HiGHS: the oracle that `relax` is checked against.

It shares no code with `relax`. It covers values, slot weights and teleport, and ignores every other option.
"""

from collections import defaultdict

import numpy as np
from highspy import HighsModelStatus
from pulp import HiGHS, LpAffineExpression, LpMaximize, LpProblem, LpVariable, lpSum

from solvers.errors import NoPlanFound
from solvers.problem import Problem

Views = dict[tuple[int, int], list[LpVariable]]  # by shopper and product, a variable for each slot weight


def relaxed_optimum(problem: Problem) -> float:
    """Over the whole catalog. With equal slot weights and no teleport, this is the paper's simplified LP."""
    weights, sizes = (column[::-1].tolist() for column in np.unique(problem.slot_weights, return_counts=True))
    writer = _Writer(problem, weights)
    views = writer.fill_slots(sizes)
    writer.add_company(views)
    writer.model.setObjective(LpAffineExpression(writer.gains))

    solver = HiGHS(msg=False)
    solver.createAndConfigureSolver(writer.model)
    solver.buildSolverModel(writer.model)
    highs = writer.model.solverModel
    highs.run()
    if highs.getModelStatus() != HighsModelStatus.kOptimal:
        raise NoPlanFound(f"HiGHS did not solve the relaxation: {highs.modelStatusToString(highs.getModelStatus())}.")
    return -float(highs.getObjectiveValue())  # PuLP hands it the negated objective


class _Writer:
    def __init__(self, problem: Problem, weights: list[float]) -> None:
        self._problem, self._weights = problem, weights
        self.model = LpProblem("relaxation", LpMaximize)
        self.gains: dict[LpVariable, float] = {}

    def fill_slots(self, sizes: list[int]) -> Views:
        """Σc x(u,c,l) = slots(l), and Σl x(u,c,l) ≤ 1."""
        problem, products, views = self._problem, range(len(self._problem.products)), {}
        for shopper in range(len(problem.shoppers)):
            for product in products:
                own = (
                    (1 - problem.settings.social_weight)
                    * problem.preference(shopper, product)
                    * problem.values[product]
                )
                views[shopper, product] = [self._variable(weight * own) for weight in self._weights]
                if len(sizes) > 1:
                    self.model += lpSum(views[shopper, product]) <= 1
            for level, size in enumerate(sizes):
                self.model += lpSum(views[shopper, product][level] for product in products) == size
        return views

    def add_company(self, views: Views) -> None:
        """The share 1 − d of a social gain needs the same level, and the share d needs the friend at any."""
        problem, discount = self._problem, self._problem.settings.teleport_discount
        rises = -np.diff(self._weights, append=0)
        both_ways: dict[tuple[int, int, int], float] = defaultdict(float)
        for (shopper, product), mine in views.items():
            for friend in problem.friends[shopper]:
                utility = problem.settings.social_weight * problem.social_utility(shopper, friend, product)
                if (gain := utility * problem.values[product]) > 0 and (friend, product) in views:
                    both_ways[min(shopper, friend), max(shopper, friend), product] += (1 - discount) * gain
                    for level, rise in enumerate(rises if discount else []):
                        self._least_of(lpSum(mine[: level + 1]), lpSum(views[friend, product]), rise * discount * gain)
        for (shopper, friend, product), gain in both_ways.items():
            for weight, one, other in zip(self._weights, views[shopper, product], views[friend, product], strict=True):
                self._least_of(one, other, weight * gain)

    def _least_of(self, one: LpAffineExpression, other: LpAffineExpression, gain: float) -> None:
        least = self._variable(gain)
        self.model += least <= one
        self.model += least <= other

    def _variable(self, gain: float) -> LpVariable:
        variable = self.model.add_variable(f"z{len(self.gains)}", 0, 1)
        self.gains[variable] = float(gain)
        return variable
