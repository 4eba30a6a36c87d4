"""Sections and quotas as flat arrays, for the products that the search considers."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.assortment import NONE, assortment_of
from solvers.problem import Problem

Ints = NDArray[np.int32]


class AssortmentArrays(NamedTuple):
    category: Ints  # by product; all 0 without sections, and NONE for no_product
    section_at: Ints  # by place
    first_place: Ints  # by section, and one more
    places: Ints  # section by section, the heaviest slots first
    continued: Ints  # shoppers by sections: the category that history began it with, or NONE
    first_quota: Ints  # by product, and one more
    quotas: Ints  # product by product
    least: NDArray[np.int16]  # shoppers by quotas
    most: NDArray[np.int16]
    minimums: int  # the quotas with a least come first, and there are at most so many


def assortment_arrays_of(problem: Problem, products: Ints) -> AssortmentArrays:
    assortment, views, shoppers = assortment_of(problem), problem.settings.max_views, len(problem.shoppers)
    section_at = np.append(np.repeat(assortment.section_of, views), NONE)
    places = np.flatnonzero(section_at != NONE)
    places = places[np.lexsort((-problem.slot_weights[places // views], section_at[places]))]
    continued = np.full((shoppers, len(assortment.slots_in)), NONE, dtype=np.int32)
    for cell, category in assortment.continued.items():
        continued[cell] = category

    starts, quotas, numbers = np.zeros(len(products) + 1), np.empty(0, dtype=np.int64), np.empty(0)
    if assortment.quotas:
        members = assortment.members(products)
        starts, quotas = members.indptr, np.union1d(np.arange(len(assortment.count_rules)), members.indices)
        numbers = np.searchsorted(quotas, members.indices)
    least, most = assortment.limits(np.arange(shoppers)[:, None], quotas)
    categories = assortment.category_of[products] if assortment.slots_in else np.zeros(len(products))
    return AssortmentArrays(
        category=np.append(categories, NONE).astype(np.int32),
        section_at=section_at.astype(np.int32),
        first_place=np.searchsorted(section_at[places], np.arange(len(assortment.slots_in) + 1)).astype(np.int32),
        places=places.astype(np.int32),
        continued=continued,
        first_quota=np.append(starts, starts[-1]).astype(np.int32),
        quotas=numbers.astype(np.int32),
        least=np.minimum(least, 2**15 - 1).astype(np.int16, order="C"),
        most=np.minimum(most, 2**15 - 1).astype(np.int16, order="C"),
        minimums=len(assortment.count_rules),
    )
