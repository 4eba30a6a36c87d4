"""A plan is an array of product numbers, indexed by shopper, slot and view. View 0 is the primary view."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

Plan = NDArray[np.int32]

EMPTY = -1  # no product in this view; a cell's empty views come last


def empty_plan(shoppers: int, slots: int, views: int = 1) -> Plan:
    return np.full((shoppers, slots, views), EMPTY, dtype=np.int32)


def shown(plan: Plan) -> Iterator[tuple[int, int, int, int]]:
    """Every filled view as (shopper, slot, view, product), in that order."""
    filled = plan != EMPTY
    shoppers, slots, views = (axis.tolist() for axis in np.nonzero(filled))
    return zip(shoppers, slots, views, plan[filled].tolist(), strict=True)
