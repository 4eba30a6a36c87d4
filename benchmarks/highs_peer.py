"""The paper's own route to a bound: its simplified LP, built with PuLP and solved by HiGHS."""

from typing import NamedTuple

import numpy as np
from highspy import HighsModelStatus
from pulp import HiGHS, LpMaximize, LpProblem, lpSum

from solvers import Problem


class PeerRun(NamedTuple):
    seconds: float  # inside HiGHS: building the model is not counted
    value: float | None  # None if the time ran out first


def simplified_lp(problem: Problem, favourites: int, most_seconds: float) -> PeerRun:
    """Maximise Σ (1 − λ) p(u,c) x(u,c) + Σ λ (τ(u,v,c) + τ(v,u,c)) y(u,v,c), each term times the product's value.

    Each shopper's x sum to the number of slots, over their favourite products only, and y ≤ x for both friends.
    It knows nothing of slot weights, rules or the other options.
    """
    model, social_weight = LpProblem("simplified", LpMaximize), problem.settings.social_weight
    gains, sees = [], []
    for u in range(len(problem.shoppers)):
        liked = np.argsort(-problem.preferences[[u]].toarray()[0], kind="stable")[:favourites].tolist()
        sees.append({c: model.add_variable(f"x_{u}_{c}", 0, 1) for c in liked})
        model += lpSum(sees[u].values()) == len(problem.slots)
        gains += [(1 - social_weight) * problem.values[c] * problem.preference(u, c) * x for c, x in sees[u].items()]
    for u, v in problem.pairs.tolist():
        for c in sorted(sees[u].keys() & sees[v].keys()):
            shared = model.add_variable(f"y_{u}_{v}_{c}", 0, 1)
            model += shared <= sees[u][c]
            model += shared <= sees[v][c]
            utility = sum(problem.social_utility(*tie, c) for tie in ((u, v), (v, u)) if tie in problem.friendships)
            gains.append(social_weight * problem.values[c] * utility * shared)
    model.setObjective(lpSum(gains))
    model.solve(HiGHS(msg=False, mip=False, timeLimit=most_seconds))
    solved = model.solverModel.getModelStatus() == HighsModelStatus.kOptimal
    return PeerRun(model.solverModel.getRunTime(), model.objective.value() if solved else None)
