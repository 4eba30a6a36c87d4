"""From any prices to a bound, by weak duality. The closer the prices are to the best ones, the lower it is."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solvers.problem import Floats
from solvers.relaxation.assortment_terms import charges_of
from solvers.relaxation.objective import Objective
from solvers.relaxation.pdhg import Dual, Pdhg
from solvers.relaxation.pdhg_kernels import Blocks
from solvers.relaxation.pricing import bare_prices, price_catalog
from solvers.relaxation.pricing_kernels import Prices
from solvers.relaxation.program import Formulation
from solvers.relaxation.sparse_tables import Integers, table_of
from solvers.relaxation.subgroup_terms import Subgroups, tolls_of

_ROUNDING_ERROR = 1e-11  # of the sum of all magnitudes: what 100,000 roundings in a row could lose at worst


class DualBound(NamedTuple):
    bound: float
    entrants: Integers  # keys of products that deserve to be candidates
    subgroups: Subgroups | None  # that deserve to be columns


def dual_bound(
    objective: Objective, formulation: Formulation, pdhg: Pdhg, should_stop: Callable[[], bool]
) -> DualBound:
    """The rule that a product is seen once needs no price here: each candidate counts at its best level only.

    Nor do subgroups, as pricing goes through all that there are. What their members pay them is only a first guess.
    """
    problem, levels = objective.problem, range(len(objective.levels.weights))
    dual = pdhg.dual(without=["once", *((family, level) for family in ("member", "subgroup") for level in levels)])
    places = dual.block_prices.reshape(len(levels), -1)
    shoppers, products = np.divmod(formulation.keys, len(problem.products))
    surpluses = np.append(dual.earnings, -np.inf)[formulation.views] - places[:, shoppers]
    if objective.meetings is not None:
        paid = [pdhg.solution().row_prices.get(("member", level), formulation.keys) for level in levels]
        surpluses = np.vstack([surpluses, (surpluses + paid).max(axis=0)])
    order = np.argsort(products, kind="stable")
    candidates = table_of((products * len(problem.shoppers) + shoppers)[order], surpluses.T[order], problem)
    catalog = np.arange(len(problem.products))
    seats = np.column_stack([dual.row_prices.get(("capacity", level), catalog) for level in levels])
    charges, tolls = charges_of(objective, dual.row_prices), tolls_of(objective, dual.row_prices)
    prices = Prices(places, seats, candidates, objective.ranges, charges, tolls)
    found = _bound_at(objective, prices, should_stop, dual.rest, dual.magnitude)
    return found._replace(entrants=np.concatenate([found.entrants, *formulation.entrants]))


def bound_from_prices(objective: Objective, block_prices: Floats) -> DualBound:
    """From the prices of places alone, with no program solved."""
    return _bound_at(
        objective, bare_prices(objective, block_prices.reshape(objective.open_views.most.shape)), lambda: False
    )


def configuration_bound(blocks: Blocks, dual: Dual) -> float:
    """Each product and slot counts its best audience, or none where that is better and nothing is pinned."""
    sizes = np.diff(blocks.starts)
    best = np.where((blocks.least > 0) & (sizes > 0), -np.inf, 0.0)
    np.maximum.at(best, np.repeat(np.arange(len(sizes)), sizes), dual.earnings[: blocks.starts[-1]])
    return float(dual.rest + best.sum() + _ROUNDING_ERROR * dual.magnitude)


def _bound_at(
    objective: Objective, prices: Prices, should_stop: Callable[[], bool], rest: float = 0, magnitude: float = 0
) -> DualBound:
    surplus, entrants, subgroups = price_catalog(objective, prices, should_stop)
    paid = prices.places * np.where(prices.places > 0, objective.open_views.most, objective.open_views.least)
    magnitude += abs(objective.settled) + np.abs(paid).sum() + surplus + objective.magnitude
    return DualBound(
        float(objective.settled + rest + paid.sum() + surplus + _ROUNDING_ERROR * magnitude), entrants, subgroups
    )
