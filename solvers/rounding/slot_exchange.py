"""Slot exchange: fewer subgroup changes for the same score, by swapping whole slots that are alike."""

import numpy as np
from numpy.typing import NDArray

from solvers.assortment import assortment_of
from solvers.constraints import sharing
from solvers.plan import Plan
from solvers.problem import Problem


def exchangeable(problem: Problem) -> NDArray[np.bool_]:
    """Slots by slots: whether two differ in nothing but their place in the walk."""
    free = np.ones(len(problem.slots), dtype=bool)
    free[[rule.slot for rule in problem.rules if rule.slot is not None]] = False
    sections = assortment_of(problem).section_of
    if problem.history is not None:
        free &= ~problem.history.behind.any(axis=0)
    alike = (problem.slot_weights[:, None] == problem.slot_weights) & (sections[:, None] == sections)
    return np.triu(alike & np.outer(free, free), 1)


def exchange_slots(problem: Problem, plan: Plan) -> Plan:
    """Makes the best swap until none lowers the count of changes."""
    slots = len(problem.slots)
    shares = sharing(problem, plan).astype(np.float32)
    partings = np.zeros((slots + 1, slots + 1))  # from one slot's subgroups to another's; the last is the door
    partings[:-1, :-1] = shares.T @ (1 - shares)
    i, j = np.nonzero(exchangeable(problem))
    order = np.arange(slots + 1)
    while len(i):
        cost = partings[np.ix_(order, order)]
        old = cost[i - 1, i] + cost[i, i + 1] + cost[j - 1, j] + cost[j, j + 1]
        new = cost[i - 1, j] + cost[j, i + 1] + cost[j - 1, i] + cost[i, j + 1]
        saving = old - new - np.where(j == i + 1, cost[i, j] + cost[j, i], 0)
        best = saving.argmax()
        if saving[best] <= 0:
            break
        order[[i[best], j[best]]] = order[[j[best], i[best]]]
    return np.ascontiguousarray(plan[:, order[:-1]])
