"""The score, overstated just enough to be a sum of terms in one view or two. All is laid out product by product."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array, hstack

from solvers.assortment import assortment_of
from solvers.problem import Problem
from solvers.relaxation.arcs import Arcs, arcs_of
from solvers.relaxation.fixed_views import fix_views
from solvers.relaxation.levels import Levels, levels_of
from solvers.relaxation.open_views import OpenViews, open_views_of
from solvers.relaxation.sparse_tables import Ranges, Table
from solvers.relaxation.subgroup_kernels import Meetings


@dataclass(frozen=True, eq=False)
class Objective:
    """No plan scores more than `settled`, plus `own` and `bonus` for each view that it chooses, plus its arcs."""

    problem: Problem
    levels: Levels
    open_views: OpenViews
    settled: float  # what the fixed views earn among themselves
    own: Table  # one column: (1 − λ) · p(u,c) · value(c)
    bonus: Table  # a column per level, in score: from friends' fixed views, or −∞ where the shopper's own is fixed
    arcs: Arcs  # between views that are not fixed
    ranges: Ranges
    meetings: Meetings | None = None  # if given, they state company at one slot, and the arcs only teleport

    @cached_property
    def magnitude(self) -> float:
        """The scale of the sums that a proof takes, and so of its rounding errors."""
        arcs = self.arcs if self.meetings is None else self.meetings.arcs
        return float(self.levels.weights[0] * (np.abs(self.own.rows).sum() + arcs.gains.sum()))


def objective_of(problem: Problem) -> Objective:
    levels = levels_of(problem)
    open_views = open_views_of(problem, levels)
    liking = csr_array(problem.preferences.T)
    liking.data = liking.data * np.repeat(problem.values, np.diff(liking.indptr))
    own = (1 - problem.settings.social_weight) * liking
    settled, bonus, arcs = fix_views(problem, levels, open_views, own, arcs_of(problem, liking))
    table = Table(own.indptr.astype(np.int64), own.indices.astype(np.int64), own.data.reshape(-1, 1))
    return Objective(problem, levels, open_views, settled, table, bonus, arcs, _ranges(problem))


def _ranges(problem: Problem) -> Ranges:
    assortment, catalog = assortment_of(problem), np.arange(len(problem.products))
    if not assortment.applies:
        return Ranges(np.zeros(len(catalog) + 1, dtype=np.int64), catalog[:0], 0)
    matrix = assortment.members(catalog)
    if assortment.slots_in:
        categories = csr_array((np.ones(len(catalog), dtype=np.int64), (catalog, assortment.category_of)))
        matrix = hstack([matrix, categories], format="csr")
    return Ranges(matrix.indptr.astype(np.int64), matrix.indices.astype(np.int64), matrix.shape[1])
