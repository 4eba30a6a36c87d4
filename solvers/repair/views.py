"""Which of the products in a cell is the primary view."""

import numpy as np

from solvers.constraints import shared_views
from solvers.plan import EMPTY, Plan
from solvers.problem import Problem


def order_views(problem: Problem, plan: Plan) -> Plan:
    """The best liked product comes first, unless another is pinned or is shared with no friend. History stays."""
    if plan.shape[2] == 1:
        return plan
    shoppers = np.indices(plan.shape)[0]
    rank = problem.preferences[shoppers.ravel(), np.maximum(plan, 0).ravel()].reshape(plan.shape)
    rank[~shared_views(problem, plan)] = 2
    for shopper, slot, product in problem.pins:
        rank[shopper, slot, plan[shopper, slot] == product] = 3
    rank[plan == EMPTY] = -1
    if problem.history is not None:
        rank[problem.history.behind] = 0
    return np.take_along_axis(plan, np.argsort(-rank, axis=2, kind="stable"), axis=2)


def without_lonely_views(problem: Problem, plan: Plan) -> Plan:
    """Orders the views, and drops the group views that no friend sees."""
    if plan.shape[2] == 1:
        return plan
    plan = order_views(problem, plan)
    lonely = ~shared_views(problem, plan)
    lonely[:, :, 0] = False
    if problem.history is not None:
        lonely[problem.history.behind] = False
    return order_views(problem, np.where(lonely, EMPTY, plan))
