"""The pass over the whole catalog that turns prices into a proof, and finds the products that deserve a closer look."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solvers.problem import Floats
from solvers.relaxation.objective import Objective
from solvers.relaxation.pricing_kernels import Loose, Prices, Shortlist, Workspace, price_products
from solvers.relaxation.program import Labelled
from solvers.relaxation.sparse_tables import Integers, table_of
from solvers.relaxation.subgroup_kernels import Columns, Meetings
from solvers.relaxation.subgroup_terms import Subgroups, tolls_of

_NEAR_MISS = 0.1  # a product that comes this close to the price of a place is listed
_SWEEPS = 6
_LISTED_PER_VIEW = 1.3
_SPARE_PLACES = 8
_COLUMNS_PER_SHOPPER = 1000
_WORK_BETWEEN_CHECKS = 5_000_000


class Stopped(Exception):
    """The work was given up part of the way."""


class Priced(NamedTuple):
    surplus: float  # of every shopper and product, where it is positive
    entrants: Integers  # the keys of the best products outside the candidates
    subgroups: Subgroups | None


def survey(objective: Objective) -> Shortlist:
    """Each shopper's best products, with every arc split evenly and nothing charged."""
    free = bare_prices(objective, np.zeros(objective.open_views.most.shape))
    return _walk(objective, free, 0, lambda: False)[1]


def price_catalog(objective: Objective, prices: Prices, should_stop: Callable[[], bool]) -> Priced:
    surplus, shortlist, columns = _walk(objective, prices, _SWEEPS, should_stop)
    shoppers, places = np.nonzero(shortlist.products >= 0)
    count = columns.used[0]
    subgroups = Subgroups._make([np.arange(count), *columns.found[:count].T, columns.worths[:count]])
    entrants = shoppers * len(objective.problem.products) + shortlist.products[shoppers, places]
    return Priced(surplus, entrants, None if objective.meetings is None else subgroups)


def bare_prices(objective: Objective, places: Floats) -> Prices:
    """With no candidates, and no charge for seats or ranges."""
    nobody = table_of(np.empty(0, dtype=np.int64), np.empty((0, len(places))), objective.problem)
    free = nobody._replace(starts=np.zeros(objective.ranges.total + 1, dtype=np.int64))
    return Prices(
        places,
        np.zeros((len(objective.problem.products), len(places))),
        nobody,
        objective.ranges,
        free,
        tolls_of(objective, Labelled()),
    )


def _walk(
    objective: Objective, prices: Prices, sweeps: int, should_stop: Callable[[], bool]
) -> tuple[float, Shortlist, Columns]:
    open_views, shoppers, friendships = (
        objective.open_views,
        len(objective.problem.shoppers),
        len(objective.arcs.viewers),
    )
    arcs = objective.arcs if sweeps else objective.arcs._replace(apart=np.zeros(shoppers))
    prices = prices._replace(places=np.where(open_views.most > 0, prices.places, np.inf))
    length = int(_LISTED_PER_VIEW * open_views.most.sum(axis=0).max()) + _SPARE_PLACES
    shortlist = Shortlist(np.zeros((shoppers, length)), np.full((shoppers, length), -1))
    loose = Loose(*np.empty((2, friendships), dtype=np.uint32), *np.empty((2, friendships)))
    catalog = objective.levels.weights, open_views.allowed, open_views.rule_sets, objective.own, objective.bonus, arcs
    surplus, workspace = 0.0, _blank_workspace(objective.levels.weights, prices.places)
    meetings = objective.meetings or Meetings._make([arcs, *np.empty((2, 0), dtype=np.int64), np.empty((0, 0)), True])
    columns = _blank_columns(len(meetings.named))
    for products in _batches(objective, prices):
        if should_stop():
            raise Stopped
        surplus += price_products(products, *catalog, prices, sweeps, shortlist, loose, workspace, meetings, columns)
    return surplus, shortlist, columns


def _blank_columns(shoppers: int) -> Columns:
    most, size = _COLUMNS_PER_SHOPPER * shoppers, shoppers + 1
    gains, pairs, tolls = np.zeros((3, shoppers, shoppers))
    halves, slack, top = np.zeros((3, shoppers))
    best_pairs, margins = np.zeros((2, size, size))
    active, path = np.zeros((2, size), dtype=np.int64)
    found, used = np.empty((most, 3), dtype=np.int64), np.zeros(1, dtype=np.int64)
    return Columns(
        found, np.empty(most), used, gains, pairs, tolls, halves, slack, active, best_pairs, margins, path, top
    )


def _blank_workspace(weights: Floats, places: Floats) -> Workspace:
    shoppers, weighs = places.shape[1], weights > 0
    cheapest = (places[weighs] / weights[weighs, None]).min(axis=0, initial=np.inf)
    cutoffs = -_NEAR_MISS * np.where(cheapest < np.inf, np.abs(cheapest), 0)
    best, merit, held, given, reach = np.zeros((5, shoppers))
    inside = np.zeros(shoppers, dtype=bool)
    return Workspace(cheapest, cutoffs, np.empty(places.shape), best, merit, held, given, reach, inside)


def _batches(objective: Objective, prices: Prices) -> list[Integers]:
    """Products that nobody cares for are left out, unless a price is negative. The popular ones go first."""
    arcs = objective.arcs if objective.meetings is None else objective.meetings.arcs
    mentions = np.diff(objective.own.starts + objective.bonus.starts + arcs.starts + prices.candidates.starts)
    pays = (prices.places < 0).any() or (prices.charges.rows < 0).any()
    products = np.flatnonzero(((mentions > 0) | pays) & objective.open_views.on_offer)
    products = products[np.argsort(-mentions[products], kind="stable")]
    batch_of = np.cumsum(mentions[products] + prices.places.size) // _WORK_BETWEEN_CHECKS
    return np.split(products, np.flatnonzero(np.diff(batch_of)) + 1)
