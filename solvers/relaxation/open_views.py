"""What is left to decide once history and pins are in place, and what the rules allow there."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from solvers.assortment import assortment_of, fillable
from solvers.plan import EMPTY
from solvers.problem import Floats, Problem
from solvers.relaxation.levels import Levels


@dataclass(frozen=True, eq=False)
class OpenViews:
    ahead: NDArray[np.bool_]  # shoppers by slots: the cell is not history
    choosing: NDArray[np.bool_]  # shoppers by slots: the cell has a view to choose
    fixed: NDArray[np.int64]  # the views of history, then the pins ahead, as rows of (shopper, slot, product)
    least: Floats  # levels by shoppers: the primary views to choose
    most: Floats  # levels by shoppers: the same, with every group view that could be opened
    rule_sets: NDArray[np.int64]  # for each shopper; those with no rule of their own have set 0
    allowed: NDArray[np.bool_]  # products by levels by rule sets: allowed at some slot of the level

    @cached_property
    def on_offer(self) -> NDArray[np.bool_]:
        """For each product, whether anyone may see it anywhere."""
        return np.asarray(self.allowed.any(axis=(1, 2)))


def open_views_of(problem: Problem, levels: Levels) -> OpenViews:
    shoppers = len(problem.shoppers)
    ahead = np.ones((shoppers, len(problem.slots)), dtype=bool)
    past = np.empty((0, 3), dtype=np.int64)
    if problem.history is not None:
        ahead = ~problem.history.behind
        seen = (problem.history.views != EMPTY) & ~ahead[:, :, None]
        past = np.column_stack([*np.nonzero(seen)[:2], problem.history.views[seen]])
    pins = np.array(sorted({pin for pin in problem.pins if ahead[pin[:2]]}), dtype=np.int64).reshape(-1, 3)

    primary = ahead.copy()
    primary[pins[:, 0], pins[:, 1]] = False
    has_friend = np.bincount(problem.pairs.ravel(), minlength=shoppers) > 0
    group_views = (problem.settings.max_views - 1) * (ahead & has_friend[:, None])
    least, most = (np.einsum("sl,us->lu", levels.parts, views, order="C") for views in (primary, primary + group_views))
    return OpenViews(
        ahead, primary + group_views > 0, np.concatenate([past, pins]), least, most, *_allowed(problem, levels)
    )


def _allowed(problem: Problem, levels: Levels) -> tuple[NDArray[np.int64], NDArray[np.bool_]]:
    ruled = sorted({rule.shopper for rule in problem.filters if rule.shopper is not None})
    rule_sets = np.zeros(len(problem.shoppers), dtype=np.int64)
    rule_sets[ruled] = np.arange(1, len(ruled) + 1)
    allowed = np.zeros((len(ruled) + 1, len(levels.weights), len(problem.products)), dtype=bool)
    deep, sections = fillable(problem), assortment_of(problem).section_of
    for rule_set, shopper in zip(*np.unique(rule_sets, return_index=True), strict=True):
        for slot, level in np.argwhere(levels.parts).tolist():
            allowed[rule_set, level] |= problem.allowed(int(shopper), slot) & deep[sections[slot]]
    return rule_sets, np.ascontiguousarray((allowed & (problem.size_caps >= 1)).T)
