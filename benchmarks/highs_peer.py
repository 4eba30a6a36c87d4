"""The paper's own route to a bound: its simplified LP, solved by HiGHS."""

from typing import Literal, NamedTuple

import numpy as np
from highspy import Highs, HighsModelStatus
from numpy.typing import NDArray
from scipy.sparse import csr_array

from solvers import Problem
from solvers.problem import Floats

Cut = Literal["anyone's", "friends'", "own"]  # whose favourite products a shopper may be shown


class PeerRun(NamedTuple):
    seconds: float  # inside HiGHS: building the model is not counted
    value: float | None  # None if the time ran out first


def simplified_lp(problem: Problem, favourites: int, most_seconds: float, cut: Cut = "anyone's") -> PeerRun:
    """Maximise Σ (1 − λ) p(u,c) x(u,c) + Σ λ (τ(u,v,c) + τ(v,u,c)) y(u,v,c), each term times the product's value.

    Each shopper's x sum to the number of slots, over the products that the cut leaves, and y ≤ x for both friends.
    It knows nothing of slot weights, rules or the other options.
    """
    tastes, social_weight = problem.preferences.toarray(), problem.settings.social_weight
    kept = _kept(problem, tastes, favourites, cut)
    x = np.cumsum(kept).reshape(kept.shape) - 1
    gains, ends = [((1 - social_weight) * problem.values * tastes)[kept]], [np.empty((2, 0), dtype=np.int64)]
    for u, v in problem.pairs.tolist():
        gain = social_weight * problem.values * (_utility(problem, tastes, u, v) + _utility(problem, tastes, v, u))
        shared = kept[u] & kept[v] & (gain > 0)
        gains.append(gain[shared])
        ends.append(x[[u, v]][:, shared])
    highs = _model(np.concatenate(gains), np.nonzero(kept)[0], np.hstack(ends), len(problem.slots))
    highs.setOptionValue("time_limit", float(most_seconds))
    highs.run()
    solved = highs.getModelStatus() == HighsModelStatus.kOptimal
    return PeerRun(highs.getRunTime(), -highs.getInfo().objective_function_value if solved else None)


def _kept(problem: Problem, tastes: Floats, favourites: int, cut: Cut) -> NDArray[np.bool_]:
    """Shoppers by products."""
    own = np.zeros(tastes.shape, dtype=bool)
    np.put_along_axis(own, np.argsort(-tastes, axis=1, kind="stable")[:, :favourites], True, axis=1)
    kept = own.copy()
    if cut == "anyone's":
        kept[:] = own.any(axis=0)
    elif cut == "friends'":
        for u, v in problem.pairs.tolist():
            kept[[u, v]] |= own[[v, u]]
    return kept


def _utility(problem: Problem, tastes: Floats, u: int, v: int) -> Floats:
    """τ(u,v,c) for each product."""
    utility: Floats = problem.friendships.get((u, v), 0.0) * tastes[v]
    for (shopper, friend, product), given in problem.social.items():
        if (shopper, friend) == (u, v):
            utility[product] = given
    return utility


def _model(gains: Floats, owners: NDArray[np.int64], ends: NDArray[np.int64], slots: int) -> Highs:
    """The columns are each x, whose shoppers are `owners`, then each y, whose two x are `ends`."""
    shoppers, links = int(owners.max()) + 1, ends.size
    link_rows, y = shoppers + np.arange(links), np.tile(np.arange(len(owners), len(gains)), 2)
    entries = np.repeat([1.0, 1.0, -1.0], [len(owners), links, links])
    places = np.concatenate([owners, link_rows, link_rows]), np.concatenate([np.arange(len(owners)), y, ends.ravel()])
    rows = csr_array((entries, places))
    least, most = (np.repeat([float(slots), limit], [shoppers, links]) for limit in (-np.inf, 0.0))
    highs = Highs()
    highs.setOptionValue("output_flag", False)
    highs.addVars(len(gains), np.zeros(len(gains)), np.ones(len(gains)))
    highs.changeColsCost(len(gains), np.arange(len(gains), dtype=np.int32), -gains)
    highs.addRows(len(least), least, most, rows.nnz, rows.indptr[:-1], rows.indices, rows.data)
    return highs
