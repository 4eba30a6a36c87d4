"""The preferences of a shopper whom nobody knows. Plans weigh them by margin, as they do anyone's."""

from functools import lru_cache

import numpy as np
from django.db.models import Count, Max, Sum
from numpy.typing import NDArray
from scipy.sparse import csr_array

from configurator.models import CatalogSnapshot
from configurator.models.imports import History
from configurator.services.setup import history
from configurator.tables.catalog import CatalogTable
from solvers import Floats

_TOP_PREFERENCE = 0.7  # a guess, and so below what a shopper's own history can show
_PRIOR_SALES = 0.5  # so that a product which has not sold yet has a chance, and the first few sales do not decide all
_BEST_OVERALL = 500
_BEST_OF_A_KIND = 12  # of each category and brand, for the sections and rules that ask for one
_MOST_PRODUCTS = 3_000


def preferences(frozen: CatalogSnapshot, catalog: CatalogTable, known: csr_array) -> csr_array:
    """One row, by how often each product has sold. With no sales, by how much the `known` shoppers like it."""
    demand = _sales(frozen)
    if not demand.any():
        demand = known.sum(axis=0) * len(catalog.rows) / (known.sum() or 1)
    on_sale = catalog.stock > 0
    liking = _TOP_PREFERENCE * (demand + _PRIOR_SALES) / (demand[on_sale].max(initial=0) + _PRIOR_SALES)
    best_first = np.argsort(-liking * catalog.values, kind="stable")
    kept = _shortlist(catalog, best_first[on_sale[best_first]].tolist())
    return csr_array((liking[kept].round(6), ([0] * len(kept), kept)), shape=(1, len(catalog.rows)))


def _shortlist(catalog: CatalogTable, best_first: list[int]) -> list[int]:
    """A shelf needs few products, and the solver's work grows with the preferences that it is given."""
    kept: list[int] = []
    places: dict[tuple[str, str], int] = {}
    for product in best_first:
        kinds = [("category", catalog.categories[product]), ("brand", catalog.brands[product])]
        if len(kept) < _BEST_OVERALL or any(places.get(kind, 0) < _BEST_OF_A_KIND for kind in kinds):
            kept.append(product)
            places |= {kind: places.get(kind, 0) + 1 for kind in kinds}
            if len(kept) == _MOST_PRODUCTS:
                break
    return kept


def _sales(frozen: CatalogSnapshot) -> Floats:
    product_ids = np.frombuffer(frozen.product_ids, dtype="<i8")
    sales = np.zeros(len(product_ids))
    version = History.objects.filter(catalog=frozen.catalog_id).aggregate(Count("pk"), Max("pk"), Sum("lines"))
    if frozen.catalog_id is not None and version["pk__count"]:
        keys, lines = _net_lines(frozen.catalog_id, frozen.created_at, *version.values())
        exists = np.isin(keys, product_ids)
        sales[np.searchsorted(product_ids, keys[exists])] = lines[exists]
    return sales


@lru_cache(maxsize=8)
def _net_lines(catalog_id: int, *version: object) -> tuple[NDArray[np.int64], Floats]:
    """Order lines less returns, by product key. Quantities are left out: one wholesale order is one sale."""
    amounts = history.amounts_in(b"".join(History.objects.filter(catalog=catalog_id).values_list("amounts", flat=True)))
    keys, products = np.unique(amounts["product"], return_inverse=True)
    lines = np.bincount(products, np.sign(np.nan_to_num(amounts["quantity"], nan=1.0)), len(keys))
    return keys, np.maximum(lines, 0.0)
