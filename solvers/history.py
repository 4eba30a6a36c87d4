"""What has already happened in a live visit."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from solvers.plan import EMPTY, Plan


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
