"""From any prices to a bound, by weak duality. The closer the prices are to the best ones, the lower it is."""

from typing import NamedTuple

import numpy as np

from solvers.problem import Floats
from solvers.relaxation.descent import Descent
from solvers.relaxation.formulation import Formulation
from solvers.relaxation.gains import Gains, Integers, table_of
from solvers.relaxation.guess import list_length
from solvers.relaxation.pricing import Prices, price_catalog

_NEAR_MISS = 0.1  # a product this close to the price of a place becomes a candidate
_SWEEPS = 6
_ROUNDING_ERROR = 1e-11  # relative to the sum of all magnitudes; some 100,000 times that of one operation


class Proof(NamedTuple):
    bound: float
    entrants: Integers  # keys of products that deserve to be candidates


def prove(gains: Gains, formulation: Formulation, descent: Descent) -> Proof:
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
    return prove_at(gains, Prices(places, seats, candidates), dual.rest)


def prove_at(gains: Gains, prices: Prices, rest: float = 0.0) -> Proof:
    """`rest` is what the program's rows and its other variables add."""
    openings, weights = gains.openings, gains.levels.weights
    surplus, shortlist = price_catalog(gains, prices, _cutoffs(gains, prices.places), list_length(gains), _SWEEPS)
    paid = prices.places * np.where(prices.places > 0, openings.most, openings.least)
    magnitude = abs(gains.settled) + rest + np.abs(paid).sum() + surplus
    magnitude += weights[0] * (np.abs(gains.own.rows).sum() + gains.arcs.gains.sum())
    bound = gains.settled + rest + paid.sum() + surplus + _ROUNDING_ERROR * magnitude
    shoppers, places = np.nonzero(shortlist.products >= 0)
    return Proof(float(bound), shoppers * len(gains.problem.products) + shortlist.products[shoppers, places])


def _cutoffs(gains: Gains, places: Floats) -> Floats:
    """For each shopper, a little below 0: a share of what their cheapest place costs for a unit of weight."""
    weights = gains.levels.weights[:, None]
    priced = (weights > 0) & (gains.openings.most > 0)
    cheapest = np.divide(np.abs(places), weights, out=np.full(places.shape, np.inf), where=priced).min(axis=0)
    return -_NEAR_MISS * np.where(priced.any(axis=0), cheapest, 0)
