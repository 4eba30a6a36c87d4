"""Preferences from 0 to 1, on one scale for all shoppers."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array, vstack

from solvers.learning.ease import Scores, affinity_of, batches
from solvers.learning.interest import Interest

_SHOPPERS_THAT_SET_THE_SCALE = 1_000
_PULL_OF_POPULARITY = 0.3  # on a shopper who has bought one product; it fades as they buy more
_PULL_WITHOUT_HISTORY = 0.7
_SHARE_OF_OWN_WORD = 0.75  # in the preference for a product that the shopper has bought or rated
_DECIMALS = 6


class PreferenceModel:
    """Preference is 1 − exp(−leaning), with leaning 1 for the typical shopper's best new product.

    No shopper's best is stretched to 1: a clear preference scores higher than a vague one, as it should in a profit.
    """

    def __init__(self, interest: Interest) -> None:
        self._liking = interest.liking
        self._affinity = affinity_of(interest)
        self._popularity = (interest.popularity / (interest.popularity.max(initial=0) or 1)).astype(np.float32)
        self._approval = interest.approval.astype(np.float32)
        self._unit = self._typical_best(np.flatnonzero(interest.has_history))

    def preferences(self, shoppers: NDArray[np.intp], *, show_bought: bool) -> Scores:
        liking = self._liking[shoppers]
        counts = np.diff(liking.indptr)
        pull = np.where(counts, _PULL_OF_POPULARITY / np.maximum(counts, 1), _PULL_WITHOUT_HISTORY)
        leaning = self._leaning(liking)
        leaning /= self._unit
        leaning += pull[:, None].astype(np.float32) * self._popularity
        preferences = -np.expm1(-leaning, out=leaning)
        preferences *= self._approval  # many ratings make a product popular, but bad ones do not make it liked
        own = liking.tocoo()
        blend = own.data * (_SHARE_OF_OWN_WORD + (1 - _SHARE_OF_OWN_WORD) * preferences[own.coords])
        preferences[own.coords] = blend if show_bought else 0
        return preferences

    def _leaning(self, liking: csr_array) -> Scores:
        scores = self._affinity.scores(liking)
        # A long history is more evidence, but not that many times the appetite.
        scores /= np.sqrt(np.maximum(np.diff(liking.indptr), 1, dtype=np.float32))[:, None]
        return np.maximum(scores, 0, out=scores)

    def _typical_best(self, shoppers: NDArray[np.intp]) -> float:
        sample = shoppers[:: len(shoppers) // _SHOPPERS_THAT_SET_THE_SCALE + 1]
        bests: list[float] = []
        for rows in batches(len(sample), self._liking.shape[1]):
            liking = self._liking[sample[rows]]
            leaning = self._leaning(liking)
            leaning[liking.nonzero()] = 0
            bests += filter(None, leaning.max(axis=1).tolist())
        return float(np.median(bests)) if bests else 1.0


def learn_preferences(
    interest: Interest, top: int, *, show_bought: bool = True, on_progress: Callable[[float], None] | None = None
) -> csr_array:
    """Each shopper's `top` best products. One with no history gets the popular ones."""
    shoppers, products = interest.liking.shape
    if not shoppers or not products:
        return csr_array((shoppers, products), dtype=np.float32)
    model, blocks = PreferenceModel(interest), []
    for rows in batches(shoppers, products):
        blocks.append(best_of(model.preferences(np.arange(shoppers)[rows], show_bought=show_bought), top))
        if on_progress:
            on_progress(rows.stop / shoppers)
    return vstack(blocks, format="csr")


def best_of(scores: Scores, top: int) -> csr_array:
    """Each row's `top` highest, without those that are as good as 0."""
    top = min(top, scores.shape[1])
    columns = np.sort(np.argpartition(-scores, top - 1, axis=1)[:, :top].astype(np.int32), axis=1)
    values = np.take_along_axis(scores, columns, axis=1)
    values[values < 10.0**-_DECIMALS] = 0
    starts = np.arange(len(scores) + 1, dtype=np.int32) * top
    best = csr_array((values.ravel(), columns.ravel(), starts), shape=scores.shape)
    best.eliminate_zeros()
    return best


def row_of(preferences: csr_array, shopper: int) -> tuple[NDArray[np.int32], NDArray[np.float64]]:
    """One shopper's products and preferences, best first, rounded to what single precision really holds."""
    span = slice(*preferences.indptr[shopper : shopper + 2])
    order = np.argsort(-preferences.data[span], kind="stable")
    return preferences.indices[span][order], preferences.data[span][order].astype(np.float64).round(_DECIMALS)
