"""What a visit is expected to earn: so far, and by its end."""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from configurator.models import Visit
from configurator.services.visits.state import State
from configurator.tables.catalog import Measure
from configurator.tables.problems.tables import ProblemTables
from solvers import Floats
from solvers.analysis import profit_per_point, terms


@dataclass(frozen=True)
class Earnings:
    """Modelled, from the primary views; `high` is `total` with every group view opened."""

    measure: Measure
    currency: str
    conversion: float
    so_far: float
    total: float  # if all who are inside walk to the end
    high: float
    purchases: float  # what `total` implies, for each shopper who came


class _Scores(NamedTuple):
    primary_views: Floats  # shoppers by slots
    group_views: float
    purchases: Floats  # shoppers by slots, in points of score


def expected_earnings(visit: Visit, state: State) -> Earnings:
    if not state.visitors:
        return Earnings(state.tables.catalog.measure, visit.currency, visit.store.conversion, 0.0, 0.0, 0.0, 0.0)
    scores, scale = _scores(state.tables, state.plan.tobytes()), amount_per_score(visit, state)
    total, conversion = float(scores.primary_views.sum()), visit.store.conversion
    came = sum(visitor.presence != "expected" for visitor in state.visitors)
    return Earnings(
        measure=state.tables.catalog.measure,
        currency=visit.currency,
        conversion=conversion,
        so_far=float(scores.primary_views[state.history.behind].sum()) * scale,
        total=total * scale,
        high=(total + scores.group_views) * scale,
        purchases=float(purchase_chances(state, conversion).sum()) / max(came, 1),
    )


def purchase_chances(state: State, conversion: float) -> Floats:
    """Of the primary views, shoppers by slots."""
    return _scores(state.tables, state.plan.tobytes()).purchases * profit_per_point(state.tables.problem, conversion)


def amount_per_score(visit: Visit, state: State) -> float:
    """Of score, in the visit's own measure."""
    return 1.0 if visit.measure == "score" else profit_per_point(state.tables.problem, visit.store.conversion)


@lru_cache(maxsize=8)
def _scores(tables: ProblemTables, plan: bytes) -> _Scores:
    """Kept, since most changes to a visit are steps, which leave its plan as it is."""
    problem, cells = tables.problem, (len(tables.shoppers), len(tables.slots))
    primary_views, group_views, purchases = np.zeros(cells), 0.0, np.zeros(cells)
    for term in terms(problem, np.frombuffer(plan, dtype=np.int32).reshape(*cells, -1)):
        if term.view:
            group_views += term.score
        else:
            primary_views[term.shopper, term.slot] = term.score
            purchases[term.shopper, term.slot] = problem.slot_weights[term.slot] * max(term.personal + term.social, 0)
    return _Scores(primary_views, group_views, purchases)
