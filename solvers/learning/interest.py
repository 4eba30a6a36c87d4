"""From order lines and ratings to who likes what, and what is popular."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from solvers.problem import Floats

GUEST = -1
NOTHING = 1e-9  # quantities by weight do not net to exactly 0

_LEAST_LIKING_OF_A_BUYER = 0.6
_LEAST_LIKING = 0.01
_INDIFFERENCE = 0.5


@dataclass(frozen=True, kw_only=True)
class Lines:
    """One entry per order line or rating, oldest first. NaN is a blank; a return has a negative quantity."""

    shoppers: NDArray[np.int64]  # GUEST where unknown
    products: NDArray[np.int64]
    quantities: Floats
    ratings: Floats
    shape: tuple[int, int]  # how many shoppers and products there are, with lines or without
    days: Floats | None = None  # from `days_of`

    def before(self, day: float) -> "Lines":
        """Lines with no date count as old."""
        assert self.days is not None
        kept = ~(self.days >= day)
        names = "shoppers", "products", "quantities", "ratings", "days"
        return replace(self, **{name: getattr(self, name)[kept] for name in names})


@dataclass(frozen=True)
class Interest:
    liking: csr_array  # shoppers by products, above 0 and up to 1 where the product was kept or rated
    guests: Floats  # by product, the guests who kept it
    dated_lines: Lines | None = None  # None unless most lines have a date, and not all the same
    friends: csr_array | None = None  # shoppers by shoppers, 1 if either lists the other

    @property
    def buyers(self) -> NDArray[np.int64]:
        return np.bincount(self.liking.indices, minlength=self.liking.shape[1])

    @property
    def popularity(self) -> Floats:
        return self.buyers + self.guests

    @property
    def approval(self) -> Floats:
        """By product: 1, unless those who rated it dislike it on the whole. One made-up buyer tempers the first few."""
        mean_liking = (self.liking.sum(axis=0) + _LEAST_LIKING_OF_A_BUYER) / (self.buyers + 1)
        return np.minimum(mean_liking / _INDIFFERENCE, 1) ** 2

    @property
    def has_history(self) -> NDArray[np.bool_]:
        return np.diff(self.liking.indptr) > 0

    @property
    def friends_with_history(self) -> Floats:
        """By shopper, how many."""
        return np.zeros(self.liking.shape[0]) if self.friends is None else self.friends @ self.has_history.astype(float)


def days_of(dates: Iterable[str]) -> Floats:
    """ISO dates as days since 1970, and NaN for a blank."""
    days = np.array([date[:10] for date in dates], dtype="datetime64[D]")
    return np.where(np.isnat(days), np.nan, days.astype(float))


def interest_in(lines: Lines, friendships: NDArray[np.int64] | None = None) -> Interest:
    """Returns net out. A rating says how much a product is liked; without one, the quantity kept does.

    `friendships` has a (shopper, friend) row for each.
    """
    quantities = np.where(np.isnan(lines.quantities), 1.0, lines.quantities)
    known = lines.shoppers != GUEST
    width = max(lines.shape[1], 1)
    pairs, pair_of = np.unique(lines.shoppers[known] * width + lines.products[known], return_inverse=True)
    net = np.bincount(pair_of, quantities[known], minlength=len(pairs)).astype(float)
    kept = net > NOTHING
    shoppers, products = np.divmod(pairs[kept], width)
    rated = _latest(pair_of, _on_unit_scale(lines.ratings)[known], len(pairs))[kept]
    liking = np.where(np.isnan(rated), _by_quantity(shoppers, net[kept], lines.shape[0]), rated)
    return Interest(
        csr_array((liking.astype(np.float32), (shoppers, products)), shape=lines.shape),
        _guests_who_kept(lines.products[~known], quantities[~known], lines.shape[1]),
        lines if _tell_of_time(lines.days) else None,
        None if friendships is None else friends_in(friendships, lines.shape[0]),
    )


def friends_in(friendships: NDArray[np.int64], shoppers: int) -> csr_array:
    knows = csr_array((np.ones(len(friendships)), tuple(friendships.T)), shape=(shoppers, shoppers))
    return ((knows + knows.T) > 0).astype(np.float32)


def _tell_of_time(days: Floats | None) -> bool:
    return days is not None and bool(2 * np.isfinite(days).sum() > len(days) and np.nanmax(days) > np.nanmin(days))


def _on_unit_scale(ratings: Floats) -> Floats:
    """The highest rating that anyone gave is 1."""
    if np.isnan(ratings).all():
        return ratings
    floor = min(np.nanmin(ratings), 0.0)
    return np.maximum((ratings - floor) / ((np.nanmax(ratings) - floor) or 1.0), _LEAST_LIKING)


def _latest(pair_of: NDArray[np.intp], ratings: Floats, pairs: int) -> Floats:
    given = np.flatnonzero(~np.isnan(ratings))[::-1]
    rated, first = np.unique(pair_of[given], return_index=True)
    latest = np.full(pairs, np.nan)
    latest[rated] = ratings[given[first]]
    return latest


def _by_quantity(shoppers: NDArray[np.int64], quantities: Floats, count: int) -> Floats:
    """Against the shopper's own largest, on a log scale, so that a bulk buyer counts no more than anyone else."""
    amounts, largest = np.log1p(quantities), np.zeros(count)
    np.maximum.at(largest, shoppers, amounts)
    return _LEAST_LIKING_OF_A_BUYER + (1 - _LEAST_LIKING_OF_A_BUYER) * amounts / largest[shoppers]


def _guests_who_kept(products: NDArray[np.int64], quantities: Floats, count: int) -> Floats:
    """Guests cannot be told apart, so each purchase counts as one, less the share of the units that came back."""
    purchases = np.bincount(products, quantities > 0, minlength=count)
    bought = np.bincount(products, np.maximum(quantities, 0), minlength=count)
    net = np.bincount(products, quantities, minlength=count)
    return np.divide(purchases * net, bought, out=np.zeros(count), where=net > NOTHING)
