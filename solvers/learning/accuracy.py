"""How well learning finds purchases that it was not shown, and the mix of signals that finds the most."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from solvers.learning.ease import Scores, batches
from solvers.learning.interest import Interest, Lines, interest_in
from solvers.learning.preferences import Mix, PreferenceModel, Rows, Signal, blend
from solvers.learning.seasons import last_day
from solvers.problem import Floats

_HELD_BACK = 0.2
_DAYS_AHEAD = 90
_LONGEST_LIST = 20
_FEWEST_SHOPPERS = 20
_MOST_SHOPPERS = 5_000
_MOST_AS_NEWCOMERS = 500
_SHORTLIST = 200
_WEIGHTS = {"recent_sales": (0, 0.25, 0.5, 1, 2, 4, 8, 16), "cohort": (0, 1), "factors": (0, 1, 2, 4)}
_WEIGHTS_FOR_NEWCOMERS = {"friends": (0, 0.5, 2, 8)}
# Standard errors by which a weight must beat the one in use. No weight of recent sales is a safe default.
_EVIDENCE = {"recent_sales": 0, "cohort": 2, "factors": 2, "friends": 2}


@dataclass(frozen=True)
class Accuracy:
    """Recall: the share of a shopper's held-back products among `list_length` suggestions, averaged over shoppers."""

    learned: float
    most_popular: float  # the better of the best sellers of all time and of late
    list_length: int
    shoppers: int
    days_ahead: int | None = None  # the last days that were held back; None if a random fifth was
    mix: Mix = field(default_factory=Mix)
    standard_error: float = 0.0  # of the difference between the two recalls


def hold_out_accuracy(interest: Interest) -> Accuracy | None:
    """None if too few shoppers have bought enough for the figure to mean anything."""
    for shown, hidden, days_ahead in _splits(interest):
        testable = np.flatnonzero(shown.has_history & (np.diff(hidden.indptr) > 0))
        if len(testable) >= _FEWEST_SHOPPERS:
            return _accuracy(shown, hidden, np.random.default_rng(0).permutation(testable)[:_MOST_SHOPPERS], days_ahead)
    return None


def _splits(interest: Interest) -> Iterator[tuple[Interest, csr_array, int | None]]:
    """What is shown and what is hidden, the best test first."""
    if interest.dated_lines and (cut := _cut(interest.dated_lines)):
        first_hidden, days_ahead = cut
        shown = replace(interest_in(interest.dated_lines.before(first_hidden)), friends=interest.friends)
        yield shown, (interest.liking > 0) > (shown.liking > 0), days_ahead
    # Without dates, since a random split would reward a signal for seeing the future.
    is_hidden = np.random.default_rng(0).random(interest.liking.nnz) < _HELD_BACK
    shown = replace(interest, liking=_part(interest.liking, ~is_hidden), dated_lines=None)
    yield shown, _part(interest.liking, is_hidden) > 0, None


def _cut(lines: Lines) -> tuple[float, int] | None:
    """The first day to hide, and how many days that hides. None if that would leave less than half the lines."""
    assert lines.days is not None
    end = last_day(lines.days) + 1
    first = max(end - _DAYS_AHEAD, float(np.nanquantile(lines.days, 1 - _HELD_BACK, method="lower")))
    return (first, int(end - first)) if np.mean(lines.days >= first) < 0.5 else None


def _part(liking: csr_array, kept: np.ndarray) -> csr_array:
    part = liking.copy()
    part.data[~kept] = 0
    part.eliminate_zeros()
    return part


def _accuracy(shown: Interest, hidden: csr_array, tested: Rows, days_ahead: int | None) -> Accuracy:
    # A list that held most of a small catalog could not miss.
    length = int(np.clip(np.count_nonzero(shown.popularity) // 5, 1, _LONGEST_LIST))
    model = PreferenceModel(shown)
    shortlists = _Shortlists(model, shown, hidden, tested, _WEIGHTS)
    # Each half is scored with the mix that the other chose, or else the choice would flatter the figure.
    even, odd = slice(0, None, 2), slice(1, None, 2)
    learned = np.zeros(len(tested))
    for choosing, scored in ((even, odd), (odd, even)):
        learned[scored] = shortlists.gains(shortlists.best_mix(Mix(), choosing), scored)[:, :length].sum(axis=1)
    mix = shortlists.best_mix(Mix())
    befriended = tested[shown.friends_with_history[tested] > 0][:_MOST_AS_NEWCOMERS]
    if len(befriended) >= _FEWEST_SHOPPERS:
        mix = _Shortlists(model, shown, hidden, befriended, _WEIGHTS_FOR_NEWCOMERS, as_newcomers=True).best_mix(mix)
    best_sellers = [shown.popularity, *(model.seasons.recent_sales(tested[:1]) if model.seasons else ())]
    popular = max((_recalls(sales, shown.liking[tested], hidden[tested], length) for sales in best_sellers), key=sum)
    error = _standard_error(learned - popular)
    return Accuracy(float(learned.mean()), float(popular.mean()), length, len(tested), days_ahead, mix, error)


def _recalls(sales: np.ndarray, seen: csr_array, hidden: csr_array, length: int) -> Floats:
    top = np.argsort(-sales, kind="stable")[: length + np.diff(seen.indptr).max()]
    top, found = top[sales[top] > 0], np.zeros(seen.shape[0])
    for rows in batches(len(found), len(top)):
        is_new = seen[rows][:, top].toarray() == 0
        found[rows] = (hidden[rows][:, top].toarray() & (is_new.cumsum(axis=1) <= length)).sum(axis=1)
    return found / np.diff(hidden.indptr)


class _Shortlists:
    """For each tested shopper, the products that some signal favours. Trying a mix on these alone is quick."""

    def __init__(
        self,
        model: PreferenceModel,
        shown: Interest,
        hidden: csr_array,
        tested: Rows,
        weights: Mapping[str, Sequence[float]],
        *,
        as_newcomers: bool = False,
    ) -> None:
        shape = len(tested), min(_SHORTLIST, hidden.shape[1])
        self._weights, self._base, self._approval = weights, np.zeros(shape, np.float32), np.zeros(shape, np.float32)
        self._gains = np.zeros(shape, np.float32)  # what finding the product adds to the shopper's recall
        self._signals: dict[str, Signal] = {}
        for rows in batches(len(tested), hidden.shape[1]):
            shoppers = tested[rows]
            base, signals = model.signals(shoppers, {*weights, "recent_sales"}, as_newcomers=as_newcomers)
            approval = np.where(shown.liking[shoppers].toarray(), 0, model.approval)
            listed = _favoured([base, *(signal.scores for signal in signals.values())], approval, shape[1])
            self._base[rows], self._approval[rows] = base[listed], approval[listed]
            self._gains[rows] = hidden[shoppers].toarray()[listed] / np.diff(hidden.indptr)[shoppers, None]
            for name, signal in signals.items():
                empty = Signal(np.zeros((len(tested), 1), np.float32), np.zeros(shape, np.float32))
                kept = self._signals.setdefault(name, empty)
                kept.say[rows], kept.scores[rows] = signal.say, signal.scores[listed]

    def gains(self, mix: Mix, rows: slice) -> Scores:
        """By shopper, in the order in which this mix would suggest the products."""
        signals = {name: Signal(say[rows], scores[rows]) for name, (say, scores) in self._signals.items()}
        preferences = blend(self._base[rows], signals, mix) * self._approval[rows]
        return np.take_along_axis(self._gains[rows] * (preferences > 0), np.argsort(-preferences, axis=1), axis=1)

    def best_mix(self, mix: Mix, rows: slice = slice(None)) -> Mix:
        """One weight at a time, by discounted cumulative gain, which is less noisy than recall."""
        discounts = 1 / np.log2(2 + np.arange(self._gains.shape[1]))
        for name in filter(self._signals.__contains__, self._weights):
            current = self.gains(mix, rows) @ discounts
            trials = [replace(mix, **{name: float(weight)}) for weight in self._weights[name]]
            leads = [_lead(self.gains(trial, rows) @ discounts - current, _EVIDENCE[name]) for trial in trials]
            if max(leads) > 0:
                mix = trials[int(np.argmax(leads))]
        return mix


def _favoured(signals: list[Scores], approval: Scores, count: int) -> tuple[Rows, NDArray[np.intp]]:
    """An index of each row's `count` products that come nearest to the best of some signal."""
    standing = np.zeros_like(approval)
    for scores in signals:
        approved = scores * approval
        approved /= np.maximum(approved.max(axis=1, keepdims=True), 1e-9)
        standing += approved
    return np.arange(len(standing))[:, None], np.argpartition(-standing, count - 1, axis=1)[:, :count]


def _lead(differences: Floats, standard_errors: float) -> float:
    return float(differences.mean()) - standard_errors * _standard_error(differences)


def _standard_error(differences: Floats) -> float:
    return float(differences.std() / np.sqrt(len(differences)))
