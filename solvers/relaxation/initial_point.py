"""Where the relaxation starts: every arc split evenly, and each shopper's best products at their best slots."""

from collections.abc import Iterator

import numpy as np

from solvers.assortment import NONE, assortment_of, ranks_within
from solvers.plan import EMPTY, Plan
from solvers.problem import Floats
from solvers.relaxation.objective import Objective
from solvers.relaxation.pdhg import Solution
from solvers.relaxation.pricing import survey
from solvers.relaxation.program import Labelled
from solvers.relaxation.sparse_tables import Integers


def initial_point(objective: Objective, start: Plan | None) -> tuple[Integers, Solution]:
    """The keys of the first candidates, and a solution to improve on. It follows `start` where there is one."""
    most, weights = objective.open_views.most, objective.levels.weights
    shoppers = np.arange(most.shape[1])
    shortlist = survey(objective)
    order = np.argsort(-shortlist.merits, axis=1, kind="stable")
    merits, products = (np.take_along_axis(column, order, axis=1) for column in shortlist)
    last_ranks = np.cumsum(most, axis=0)
    rises = weights - np.append(weights[1:], 0)
    prices = np.cumsum((rises[:, None] * merits[shoppers, last_ranks.astype(int)])[::-1], axis=0)[::-1]

    owners, ranks = np.nonzero(products >= 0)
    keys: Integers = np.add(owners * len(objective.problem.products), products[owners, ranks])
    fractions = np.diff(np.clip(last_ranks[:, owners] - ranks, 0, 1), axis=0, prepend=0)
    seen_keys, fractions = (keys, fractions) if start is None else _views_ahead(objective, start)
    order = np.argsort(seen_keys)
    values = Labelled({("view", level): (seen_keys[order], row[order]) for level, row in enumerate(fractions)})
    return np.unique(np.concatenate([keys, seen_keys, *_required(objective)])), Solution(prices.ravel(), values)


def _required(objective: Objective) -> Iterator[Integers]:
    """For each at-least rule, more than enough of its best products, of several families, which nobody may want."""
    problem, assortment = objective.problem, assortment_of(objective.problem)
    for quota in np.flatnonzero(assortment.least.any(axis=0)):
        members = np.flatnonzero(assortment.named[quota] & objective.open_views.on_offer)
        worths = problem.values[members] * (problem.preferences[:, members].sum(axis=0) + 1e-9)
        members = members[np.argsort(-worths, kind="stable")]
        families = assortment.family_of[members]
        members = members[(families == NONE) | (ranks_within(families) < assortment.family_cap)]
        shoppers = np.flatnonzero(assortment.least[:, quota])
        yield (shoppers[:, None] * len(problem.products) + members[: 2 * assortment.least[:, quota].max() + 2]).ravel()


def _views_ahead(objective: Objective, plan: Plan) -> tuple[Integers, Floats]:
    shoppers, slots, views = np.nonzero((plan != EMPTY) & objective.open_views.ahead[:, :, None])
    keys, firsts = np.unique(
        shoppers * len(objective.problem.products) + plan[shoppers, slots, views], return_index=True
    )
    return keys, objective.levels.parts[slots[firsts]].T
