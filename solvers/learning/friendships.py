"""How strong a friendship is, where nobody has said."""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array, diags_array

from solvers.learning.interest import Interest, friends_in
from solvers.problem import Floats

_FOR_BEING_FRIENDS, _FOR_SHARED_PREFERENCES, _FOR_SHARED_FRIENDS = 0.2, 0.5, 0.3
_PAIRS_AT_ONCE = 2_000
_DECIMALS = 6


def own_preferences(preferences: csr_array, interest: Interest) -> csr_array:
    """Without the rows of those who were only given the popular products, and so have shown no preference to share."""
    return diags_array(interest.has_history.astype(np.float32)) @ preferences


def closeness_of(pairs: NDArray[np.int64], preferences: csr_array) -> Floats:
    """Up to 1 for each (shopper, friend) row, from the cosines of their preferences and of their circles of friends."""
    closeness = (
        _FOR_BEING_FRIENDS
        + _FOR_SHARED_PREFERENCES * _cosines(preferences, pairs)
        + _FOR_SHARED_FRIENDS * _cosines(friends_in(pairs, preferences.shape[0]), pairs)
    )
    return closeness.round(_DECIMALS)


def friendship_strengths(shoppers: NDArray[np.int64], closeness: Floats) -> Floats:
    """Scaled so that each shopper's add up to at most 1: company never counts above their own preference."""
    owners = np.unique(shoppers, return_inverse=True)[1]
    strengths = closeness / np.maximum(np.bincount(owners, closeness), 1)[owners]
    return np.floor(strengths * 10**_DECIMALS) / 10**_DECIMALS


def _cosines(vectors: csr_array, pairs: NDArray[np.int64]) -> Floats:
    cosines = np.zeros(len(pairs))
    for first in range(0, len(pairs), _PAIRS_AT_ONCE):
        span = slice(first, first + _PAIRS_AT_ONCE)
        left, right = vectors[pairs[span, 0]], vectors[pairs[span, 1]]
        lengths = np.sqrt(left.power(2).sum(axis=1) * right.power(2).sum(axis=1))
        np.divide(left.multiply(right).sum(axis=1), lengths, out=cosines[span], where=lengths > 0)
    return np.minimum(cosines, 1)
