"""Preferences from 0 to 1, on one scale for all shoppers."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array, vstack

from solvers.learning.als import factors_of
from solvers.learning.ease import Scores, affinity_of, batches
from solvers.learning.interest import Interest
from solvers.learning.seasons import Seasons

Rows = NDArray[np.intp]

_SHOPPERS_THAT_SET_THE_SCALE = 1_000
_PULL_OF_POPULARITY = 0.3  # on a shopper who has bought one product; it fades as they buy more
_PULL_WITHOUT_HISTORY = 0.7
_THIN_HISTORY = 4  # the number of products at which the factor model has half its say
_SHARE_OF_OWN_WORD = 0.75  # in the preference for a product that the shopper has bought or rated
_DECIMALS = 6


@dataclass(frozen=True)
class Mix:
    """The weight of each signal, where the shopper's own history has 1. The defaults are for an untested store."""

    recent_sales: float = 0.5
    cohort: float = 1.0  # what sold when a shopper who has since stayed away was shopping
    factors: float = 0.0
    friends: float = 2.0  # for newcomers


class Signal(NamedTuple):
    say: Scores  # a column: how far it applies to each shopper, from 0 to 1
    scores: Scores  # by shopper and product, with a typical best of 1


def blend(base: Scores, signals: Mapping[str, Signal], mix: Mix) -> Scores:
    """Signals mostly favour different products, so dividing by the length of the weights keeps the best near 1."""
    weights = {name: np.float32(getattr(mix, name)) * signal.say for name, signal in signals.items()}
    leaning = base.copy()
    for name, weight in weights.items():
        leaning += weight * signals[name].scores
    leaning /= np.sqrt(1 + sum(weight**2 for weight in weights.values()))
    return -np.expm1(-leaning, out=leaning)


class PreferenceModel:
    """Preference is 1 − exp(−leaning), with leaning about 1 for the typical shopper's best new product.

    No shopper's best is stretched to 1: a clear preference scores higher than a vague one, as it should in a profit.
    """

    def __init__(self, interest: Interest, mix: Mix | None = None) -> None:
        self._interest, self._liking, self._mix = interest, interest.liking, mix or Mix()
        self._affinity = affinity_of(interest)
        self._popularity = (interest.popularity / (interest.popularity.max(initial=0) or 1)).astype(np.float32)
        self._friends_with_history = interest.friends_with_history.astype(np.float32)
        self._affinity_unit = self._typical_best(self._affinity_scores)
        self.seasons = Seasons(interest, interest.dated_lines) if interest.dated_lines else None
        self.approval = interest.approval.astype(np.float32)

    def preferences(self, shoppers: Rows, *, show_bought: bool) -> Scores:
        in_use = [name for name, weight in asdict(self._mix).items() if weight]
        preferences = blend(*self.signals(shoppers, in_use), self._mix)
        preferences *= self.approval  # many ratings make a product popular, but bad ones do not make it liked
        own = self._liking[shoppers].tocoo()
        with_own_word = own.data * (_SHARE_OF_OWN_WORD + (1 - _SHARE_OF_OWN_WORD) * preferences[own.coords])
        preferences[own.coords] = with_own_word if show_bought else 0
        return preferences

    def signals(
        self, shoppers: Rows, names: Iterable[str], *, as_newcomers: bool = False
    ) -> tuple[Scores, dict[str, Signal]]:
        """The leaning from their own history and from popularity, and those of the named signals that apply."""
        counts = np.diff(self._liking.indptr)[shoppers, None].astype(np.float32) * (not as_newcomers)
        is_new = counts == 0
        base = np.where(is_new, _PULL_WITHOUT_HISTORY, _PULL_OF_POPULARITY / np.maximum(counts, 1)) * self._popularity
        if not is_new.all():
            base += self._affinity_scores(shoppers) / self._affinity_unit
        sources: dict[str, tuple[Scores, Callable[[Rows], Scores]]] = {
            "factors": (~is_new * _THIN_HISTORY / (_THIN_HISTORY + counts), self._scaled_factor_scores),
            "friends": (is_new * np.minimum(self._friends_with_history[shoppers, None], 1), self._friends_liking),
        }
        if self.seasons:
            activity = np.where(is_new, 1, self.seasons.activity[shoppers, None])
            sources["recent_sales"] = activity, self.seasons.recent_sales
            sources["cohort"] = 1 - activity, self.seasons.cohort_sales
        named = {name: sources[name] for name in names if name in sources}
        return base, {name: Signal(say, scores(shoppers)) for name, (say, scores) in named.items() if say.any()}

    def _affinity_scores(self, shoppers: Rows) -> Scores:
        liking = self._liking[shoppers]
        scores = self._affinity.scores(liking)
        # A long history is more evidence, but not that many times the appetite.
        scores /= np.sqrt(np.maximum(np.diff(liking.indptr), 1, dtype=np.float32))[:, None]
        return np.maximum(scores, 0, out=scores)

    @cached_property
    def _factors(self) -> tuple[Scores, Scores]:
        of_shoppers, of_products = factors_of(self._liking)
        return of_shoppers / self._typical_best(lambda rows: of_shoppers[rows] @ of_products.T), of_products

    def _scaled_factor_scores(self, shoppers: Rows) -> Scores:
        of_shoppers, of_products = self._factors
        return np.maximum(of_shoppers[shoppers] @ of_products.T, 0)

    def _friends_liking(self, shoppers: Rows) -> Scores:
        """The mean over their friends, with one more who likes nothing: a single friend is weak evidence."""
        assert self._interest.friends is not None
        total = (self._interest.friends[shoppers] @ self._liking).toarray()
        return total / (self._friends_with_history[shoppers, None] + 1)

    def _typical_best(self, scores_of: Callable[[Rows], Scores]) -> float:
        shoppers = np.flatnonzero(self._interest.has_history)
        sample = shoppers[:: len(shoppers) // _SHOPPERS_THAT_SET_THE_SCALE + 1]
        bests: list[float] = []
        for rows in batches(len(sample), self._liking.shape[1]):
            scores = scores_of(sample[rows])
            scores[self._liking[sample[rows]].nonzero()] = 0
            bests += filter(None, scores.max(axis=1, initial=0).tolist())
        return float(np.median(bests)) if bests else 1.0


def learn_preferences(
    interest: Interest,
    top: int,
    *,
    show_bought: bool = True,
    on_progress: Callable[[float], None] | None = None,
    mix: Mix | None = None,
) -> csr_array:
    """Each shopper's `top` best products. `hold_out_accuracy` chooses the best `mix` for a store."""
    shoppers, products = interest.liking.shape
    if not shoppers or not products:
        return csr_array((shoppers, products), dtype=np.float32)
    model, blocks = PreferenceModel(interest, mix), []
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
