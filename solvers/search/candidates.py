"""The products that the search tries: the relaxation's, and under sections each shopper's best of each category."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array, diags_array

from solvers.assortment import NONE, Numbers, assortment_of, ranks_within
from solvers.problem import Floats, Problem
from solvers.relaxation import Relaxation

_SPARE_DEPTH = 6  # a category's candidates fill two sections, with so many to spare
_SPARE_CATEGORIES = 8
_SHOPPERS_AT_ONCE = 100
_EXPECTED_COMPANY = 0.5  # the share of a shopper's friendships that a product's promise counts on


class Candidates(NamedTuple):
    """Shopper by shopper."""

    shoppers: Numbers
    products: NDArray[np.int32]
    fractions: NDArray[np.float32]  # by level
    slot_levels: Numbers
    ranks: Numbers | None = None  # within the shopper's category


def candidates_of(problem: Problem, relaxation: Relaxation) -> Candidates:
    given = Candidates(relaxation.shoppers, relaxation.products, relaxation.fractions, relaxation.slot_levels)
    if not assortment_of(problem).slots_in:
        return given
    catalog, count = len(problem.products), len(problem.shoppers)
    given_keys = given.shoppers * catalog + given.products
    batches = (np.arange(first, min(first + _SHOPPERS_AT_ONCE, count)) for first in range(0, count, _SHOPPERS_AT_ONCE))
    listed = [_by_category(problem, shoppers, given_keys) for shoppers in batches]
    keys, ranks = (np.concatenate(column) for column in zip(*listed, strict=True))
    rows = np.searchsorted(given_keys, keys)
    known = np.append(given_keys, -1)[rows] == keys
    fractions = np.pad(given.fractions, ((0, 1), (0, 0)))[rows] * known[:, None]
    return Candidates(keys // catalog, (keys % catalog).astype(np.int32), fractions, given.slot_levels, ranks)


def _by_category(problem: Problem, shoppers: Numbers, given_keys: Numbers) -> tuple[Numbers, Numbers]:
    """Keys by shopper, category and falling promise, and their ranks. A family does not crowd out the others."""
    assortment, catalog = assortment_of(problem), len(problem.products)
    size = max(map(len, assortment.slots_in)) * problem.settings.max_views
    given_keys = given_keys[slice(*np.searchsorted(given_keys, [shoppers[0] * catalog, (shoppers[-1] + 1) * catalog]))]
    keys, promise = _promise(problem, shoppers, given_keys, size)
    order = np.argsort(-promise)
    keys, promise = keys[order], promise[order]
    owners, products = np.divmod(keys, catalog)
    is_given, families = np.isin(keys, given_keys), assortment.family_of[products]
    shelves = owners * len(assortment.category_names) + assortment.category_of[products]

    in_family = ranks_within(shelves * (len(assortment.family_names) + 1) + families)
    kept = is_given | (assortment.on_offer[products] & ((families == NONE) | (in_family <= assortment.family_cap)))
    keys, promise, shelves, is_given = keys[kept], promise[kept], shelves[kept], is_given[kept]
    ranks = ranks_within(shelves)
    distinct, shelf_of = np.unique(shelves, return_inverse=True)
    best_first = np.argsort(-np.bincount(shelf_of, promise * (ranks < size)), kind="stable")
    standing = np.empty(len(distinct), dtype=np.int64)
    standing[best_first] = ranks_within(distinct[best_first] // len(assortment.category_names))
    is_promising = standing[shelf_of] < len(assortment.slots_in) + _SPARE_CATEGORIES
    kept = np.flatnonzero(is_given | (is_promising & (ranks < 2 * size + _SPARE_DEPTH)))
    kept = kept[np.argsort(shelves[kept], kind="stable")]
    return keys[kept], ranks[kept]


def _promise(problem: Problem, shoppers: Numbers, given_keys: Numbers, size: int) -> tuple[Numbers, Floats]:
    """What a view may earn with some of the friends there. Each category also gets enough fillers for a section."""
    assortment, weight, catalog = assortment_of(problem), problem.settings.social_weight, len(problem.products)
    friendships, share = problem.friendship_matrix, weight * _EXPECTED_COMPANY
    blend = csr_array(diags_array(1 - weight + share * friendships.sum(axis=0)) + share * friendships)
    liked = (blend[shoppers] @ problem.preferences).tocoo()

    offered = np.flatnonzero(assortment.on_offer)
    offered = offered[np.argsort(-problem.values[offered], kind="stable")]
    families = assortment.family_of[offered]
    offered = offered[(families == NONE) | (ranks_within(families) < assortment.family_cap)]
    fillers = offered[ranks_within(assortment.category_of[offered]) < size + 1]
    liked_keys = shoppers[liked.row] * catalog + liked.col
    keys, entry_of = np.unique(
        np.concatenate([liked_keys, given_keys, (shoppers[:, None] * catalog + fillers).ravel()]), return_inverse=True
    )
    liking = np.bincount(entry_of[: len(liked_keys)], liked.data, len(keys))
    return keys, (liking + 1e-9) * problem.values[keys % catalog]
