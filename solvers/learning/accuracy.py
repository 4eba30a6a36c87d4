"""How well learning finds purchases that it was not shown."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from solvers.learning.ease import batches
from solvers.learning.interest import Interest
from solvers.learning.preferences import PreferenceModel, best_of

_HELD_BACK = 0.2
_LONGEST_LIST = 20
_FEWEST_SHOPPERS = 20
_MOST_SHOPPERS = 5_000


@dataclass(frozen=True)
class Accuracy:
    """Recall: the share of a shopper's held-back products among `list_length` suggestions, averaged over shoppers."""

    learned: float
    most_popular: float
    list_length: int
    shoppers: int


def hold_out_accuracy(interest: Interest) -> Accuracy | None:
    """None if too few shoppers have bought enough for the figure to mean anything."""
    random = np.random.default_rng(0)
    is_hidden = random.random(interest.liking.nnz) < _HELD_BACK
    shown, hidden = Interest(_part(interest.liking, ~is_hidden), interest.guests), _part(interest.liking, is_hidden)
    tested = random.permutation(np.flatnonzero(shown.has_history & (np.diff(hidden.indptr) > 0)))[:_MOST_SHOPPERS]
    if len(tested) < _FEWEST_SHOPPERS:
        return None
    # A list that held most of a small catalog could not miss.
    length = int(np.clip(np.count_nonzero(interest.popularity) // 5, 1, _LONGEST_LIST))
    model, popularity = PreferenceModel(shown), shown.popularity.astype(np.float32)
    learned, most_popular = 0.0, 0.0
    for rows in batches(len(tested), len(popularity)):
        shoppers = tested[rows]
        popular = np.where(shown.liking[shoppers].toarray(), 0, popularity)
        learned += _total_recall(best_of(model.preferences(shoppers, show_bought=False), length), hidden[shoppers])
        most_popular += _total_recall(best_of(popular, length), hidden[shoppers])
    return Accuracy(learned / len(tested), most_popular / len(tested), length, len(tested))


def _part(liking: csr_array, kept: np.ndarray) -> csr_array:
    part = liking.copy()
    part.data[~kept] = 0
    part.eliminate_zeros()
    return part


def _total_recall(suggested: csr_array, hidden: csr_array) -> float:
    return float(((suggested > 0).multiply(hidden > 0).sum(axis=1) / np.diff(hidden.indptr)).sum())
