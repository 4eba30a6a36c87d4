"""From any prices to a bound, by weak duality. The closer the prices are to the best ones, the lower it is."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solvers.problem import Floats
from solvers.relaxation.descent import Descent, Dual
from solvers.relaxation.gains import Gains
from solvers.relaxation.pricing import bare_prices, price_catalog
from solvers.relaxation.program import Formulation
from solvers.relaxation.splits import Prices
from solvers.relaxation.steps import Blocks
from solvers.relaxation.tables import Integers, table_of

_ROUNDING_ERROR = 1e-11  # of the sum of all magnitudes: what 100,000 roundings in a row could lose at worst


class Proof(NamedTuple):
    bound: float
    entrants: Integers  # keys of products that deserve to be candidates


def prove(gains: Gains, formulation: Formulation, descent: Descent, should_stop: Callable[[], bool]) -> Proof:
    """The rule that a product is seen once needs no price here: each candidate counts at its best level only."""
    problem, levels = gains.problem, range(len(gains.levels.weights))
    dual = descent.dual(without="once")
    places = dual.block_prices.reshape(len(levels), -1)
    shoppers, products = np.divmod(formulation.keys, len(problem.products))
    surpluses = np.append(dual.earnings, -np.inf)[formulation.views] - places[:, shoppers]
    order = np.argsort(products, kind="stable")
    candidates = table_of((products * len(problem.shoppers) + shoppers)[order], surpluses.T[order], problem)
    catalog = np.arange(len(problem.products))
    seats = np.column_stack([dual.row_prices.get(("capacity", level), catalog) for level in levels])
    return _prove_at(gains, Prices(places, seats, candidates), should_stop, dual.rest, dual.magnitude)


def prove_unaided(gains: Gains, block_prices: Floats) -> Proof:
    """From the prices of places alone, with no program solved."""
    return _prove_at(gains, bare_prices(gains, block_prices.reshape(gains.openings.most.shape)), lambda: False)


def prove_audiences(blocks: Blocks, dual: Dual) -> float:
    """Each product and slot counts its best audience, or none where that is better and nothing is pinned."""
    sizes = np.diff(blocks.starts)
    best = np.where((blocks.least > 0) & (sizes > 0), -np.inf, 0.0)
    np.maximum.at(best, np.repeat(np.arange(len(sizes)), sizes), dual.earnings[: blocks.starts[-1]])
    return float(dual.rest + best.sum() + _ROUNDING_ERROR * dual.magnitude)


def _prove_at(
    gains: Gains, prices: Prices, should_stop: Callable[[], bool], rest: float = 0, magnitude: float = 0
) -> Proof:
    surplus, entrants = price_catalog(gains, prices, should_stop)
    paid = prices.places * np.where(prices.places > 0, gains.openings.most, gains.openings.least)
    magnitude += abs(gains.settled) + np.abs(paid).sum() + surplus + gains.magnitude
    return Proof(float(gains.settled + rest + paid.sum() + surplus + _ROUNDING_ERROR * magnitude), entrants)
