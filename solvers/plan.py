"""A plan is an array of product numbers, indexed by shopper, slot and view. View 0 is the primary view."""

from collections.abc import Iterator
from dataclasses import dataclass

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


@dataclass(frozen=True, eq=False)
class History:
    """The first `reached[shopper]` slots of each shopper are fixed to what `views` holds there.

    A joiner's slots before their entry are reached and empty. So are a leaver's slots after their exit.
    """

    views: Plan
    reached: NDArray[np.int64]

    @property
    def behind(self) -> NDArray[np.bool_]:
        """Shoppers by slots: whether the cell is history."""
        return np.arange(self.views.shape[1]) < self.reached[:, None]

    @property
    def past(self) -> Plan:
        """The views that are history, with all that lies ahead empty."""
        return np.where(self.behind[:, :, None], self.views, EMPTY).astype(np.int32)
