"""An estimate with its interval, and what allowing for alike visits of one group takes."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.problem import Floats

CONFIDENCE = 0.9

Codes = NDArray[np.int64]  # numbered from 0


class Estimate(NamedTuple):
    estimate: float
    low: float
    high: float


def as_json(estimate: Estimate | None) -> dict[str, float] | None:
    return None if estimate is None else estimate._asdict()


def leverage_factors(sizes: Floats) -> Floats:
    """A large group draws the estimate towards itself. Its residual, times this, is as large as its error."""
    return np.asarray(1 / np.sqrt(np.maximum(1 - sizes / sizes.sum(), 1e-9)))


def degrees_of_freedom(sizes: Floats) -> float:
    """One less than Kish's effective number of groups."""
    return max(float(sizes.sum() ** 2 / (sizes**2).sum()) - 1, 1.0)


def roughly(count: float) -> int:
    """Rounded up to two figures."""
    step = 10 ** max(len(str(math.ceil(count))) - 2, 0)
    return int(math.ceil(count / step) * step)
