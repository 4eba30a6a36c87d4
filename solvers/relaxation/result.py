"""What the relaxation hands to rounding and search."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray


class SubgroupFractions(NamedTuple):
    """How much exactly these members see of a product together, at a level."""

    products: NDArray[np.int64]
    levels: NDArray[np.int64]
    members: NDArray[np.int64]  # bit masks
    fractions: NDArray[np.float64]


@dataclass(frozen=True, eq=False, kw_only=True)
class Relaxation:
    """A proved bound, and the fractional plan that goes with it.

    Slots that the relaxation treats alike form a level. A candidate is a shopper and a product that is worth
    considering for them: those of shopper u are the rows `starts[u]:starts[u + 1]` of `products` and `fractions`,
    in rising order of product. Candidates include near misses, whose fractions are all 0.

    `fractions[candidate, level]` is how much of the product the shopper sees at the level's slots taken together.
    A candidate's fractions sum to at most 1. A shopper's fractions at a level sum to about the number of its slots
    that lie ahead of them, and with group views to at most `max_views` times that. Rules can differ between the
    slots of a level, so whoever places a product must still check them.
    """

    bound: float
    slot_levels: NDArray[np.int64]  # for each slot; level 0 is the heaviest
    starts: NDArray[np.int64]
    products: NDArray[np.int32]
    fractions: NDArray[np.float32]  # candidates by levels
    subgroups: SubgroupFractions | None = None  # empty unless the program stated them

    @property
    def shoppers(self) -> NDArray[np.int64]:
        """For each candidate, whose it is."""
        return np.repeat(np.arange(len(self.starts) - 1), np.diff(self.starts))

    @property
    def level_sizes(self) -> NDArray[np.int64]:
        """For each level, its number of slots."""
        return np.bincount(self.slot_levels, minlength=self.fractions.shape[1])

    def candidates(self, shopper: int) -> NDArray[np.int32]:
        return self.products[self.starts[shopper] : self.starts[shopper + 1]]
