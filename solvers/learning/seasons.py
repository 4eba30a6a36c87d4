"""What sells now, and what sold when each shopper was shopping. "Now" is the end of the history."""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from solvers.learning.ease import Scores
from solvers.learning.interest import GUEST, Interest, Lines
from solvers.problem import Floats

_HALF_LIFE_OF_A_SALE = 30  # days
_HALF_LIFE_OF_ACTIVITY = 540
_PERIOD = 30
_OLDEST = 15 * 365
_SHARE_OF_STRAY_DATES = 0.001


def last_day(days: Floats) -> float:
    """A few mistyped years must not make all the rest look old."""
    return float(np.nanquantile(days, 1 - _SHARE_OF_STRAY_DATES, method="lower"))


class Seasons:
    def __init__(self, interest: Interest, lines: Lines) -> None:
        shoppers, products, ages = _sales(interest, lines)
        known = shoppers != GUEST
        self._recent = _against_the_best(np.bincount(products, _faded(ages), minlength=lines.shape[1]))
        since_last = np.full(lines.shape[0], np.inf)
        np.minimum.at(since_last, shoppers[known], ages[known])
        # 1 for a shopper who has just bought, falling toward 0 as they stay away.
        self.activity = (0.5 ** (since_last / _HALF_LIFE_OF_ACTIVITY)).astype(np.float32)

        periods, period_of = np.unique(ages // _PERIOD * _PERIOD, return_inverse=True)
        sold = csr_array((np.ones(len(ages), np.float32), (period_of, products)), shape=(len(periods), lines.shape[1]))
        self._sold_around = _against_the_best(_faded(abs(periods[:, None] - periods)).astype(np.float32) @ sold)
        shares = (1 / np.bincount(shoppers[known])[shoppers[known]]).astype(np.float32)
        self._periods_of = csr_array(
            (shares, (shoppers[known], period_of[known])), shape=(lines.shape[0], len(periods))
        )

    def recent_sales(self, shoppers: NDArray[np.intp]) -> Scores:
        return np.broadcast_to(self._recent, (len(shoppers), len(self._recent)))

    def cohort_sales(self, shoppers: NDArray[np.intp]) -> Scores:
        return self._periods_of[shoppers] @ self._sold_around


def _sales(interest: Interest, lines: Lines) -> tuple[NDArray[np.int64], NDArray[np.int64], Floats]:
    """Shopper, product and age in days, of what was kept. A shopper counts once for a product, at their latest."""
    assert lines.days is not None
    ages = np.clip(last_day(lines.days) - lines.days, 0, _OLDEST)
    bought = np.flatnonzero(np.isfinite(ages) & ~(lines.quantities <= 0))
    bought = bought[np.argsort(ages[bought], kind="stable")]
    by_guests, known = bought[lines.shoppers[bought] == GUEST], bought[lines.shoppers[bought] != GUEST]
    width, (rows, columns) = lines.shape[1], interest.liking.tocoo().coords
    pairs, latest = np.unique(lines.shoppers[known] * width + lines.products[known], return_index=True)
    is_kept = np.isin(pairs, rows.astype(np.int64) * width + columns)
    kept = np.append(known[latest[is_kept]], by_guests[interest.guests[lines.products[by_guests]] > 0])
    return lines.shoppers[kept], lines.products[kept], ages[kept]


def _faded(days: Floats) -> Floats:
    return 0.5 ** (days / _HALF_LIFE_OF_A_SALE)


def _against_the_best(sales: np.ndarray) -> Scores:
    best = sales.max(axis=-1, keepdims=True, initial=0)
    scaled = (sales / np.where(best > 0, best, 1)).astype(np.float32)
    return np.where(scaled > 1e-12, scaled, 0)  # subnormal numbers make every product with them slow
