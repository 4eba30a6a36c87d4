"""Where the relaxation starts: every arc split evenly, and each shopper's best products at their best slots."""

from dataclasses import replace

import numpy as np

from solvers.plan import EMPTY, Plan
from solvers.problem import Floats
from solvers.relaxation.descent import Solution
from solvers.relaxation.gains import Gains, Integers
from solvers.relaxation.pricing import bare_prices, price_catalog
from solvers.relaxation.program import Labelled

_CANDIDATES_PER_VIEW = 1.3
_SPARE_CANDIDATES = 8


def first_guess(gains: Gains, start: Plan | None) -> tuple[Integers, Solution]:
    """The keys of the first candidates, and a solution to improve on. It follows `start` where there is one."""
    most, weights = gains.openings.most, gains.levels.weights
    shoppers = np.arange(most.shape[1])
    plain = replace(gains, arcs=gains.arcs._replace(apart=np.zeros(len(shoppers))))
    free = bare_prices(plain, np.zeros(most.shape))
    _, shortlist = price_catalog(plain, free, np.zeros(len(shoppers)), list_length(gains), sweeps=0)

    order = np.argsort(-shortlist.merits, axis=1, kind="stable")
    merits, products = (np.take_along_axis(column, order, axis=1) for column in shortlist)
    last_ranks = np.cumsum(most, axis=0)
    rises = weights - np.append(weights[1:], 0)
    prices = np.cumsum((rises[:, None] * merits[shoppers, last_ranks.astype(int)])[::-1], axis=0)[::-1]

    owners, ranks = np.nonzero(products >= 0)
    keys = owners * len(gains.problem.products) + products[owners, ranks]
    fractions = np.diff(np.clip(last_ranks[:, owners] - ranks, 0, 1), axis=0, prepend=0)
    seen_keys, fractions = (keys, fractions) if start is None else _views_ahead(gains, start)
    order = np.argsort(seen_keys)
    values = Labelled({("view", level): (seen_keys[order], row[order]) for level, row in enumerate(fractions)})
    return np.union1d(keys, seen_keys), Solution(prices.ravel(), values)


def list_length(gains: Gains) -> int:
    """How many candidates a shopper can gain at once."""
    return int(_CANDIDATES_PER_VIEW * gains.openings.most.sum(axis=0).max()) + _SPARE_CANDIDATES


def _views_ahead(gains: Gains, plan: Plan) -> tuple[Integers, Floats]:
    shoppers, slots, views = np.nonzero((plan != EMPTY) & gains.openings.ahead[:, :, None])
    keys, firsts = np.unique(shoppers * len(gains.problem.products) + plan[shoppers, slots, views], return_index=True)
    return keys, gains.levels.parts[slots[firsts]].T
