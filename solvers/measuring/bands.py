"""Whether views that were given a higher chance of a purchase were bought that much more often."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.problem import Floats

_MOST_BANDS, _FEWEST_PURCHASES_EACH = 10, 10


class Band(NamedTuple):
    views: int
    expected: float  # the mean chance
    bought: float  # the share


def calibration(chances: Floats, bought: NDArray[np.bool_]) -> list[Band]:
    """Bands of about equally many views, from the least likely up. Equal chances stay in one band."""
    if not len(chances):
        return []
    count = int(np.clip(max(bought.sum(), chances.sum()) // _FEWEST_PURCHASES_EACH, 2, _MOST_BANDS))
    band = np.searchsorted(np.quantile(chances, np.arange(1, count) / count), chances)
    sums = zip(np.bincount(band), np.bincount(band, chances), np.bincount(band, bought), strict=True)
    return [Band(int(views), float(chance / views), float(sold / views)) for views, chance, sold in sums if views]
