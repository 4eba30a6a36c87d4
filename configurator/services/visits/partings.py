"""Mending a plan under a cap on subgroup changes, in about the time that a web request may take."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from time import thread_time

import numpy as np

from solvers import EMPTY, Plan, Problem
from solvers.constraints import cells_ahead, subgroup_changes
from solvers.errors import OutOfTime
from solvers.plan import shown
from solvers.rounding.fill import Filler
from solvers.rounding.partings import reduce_changes
from solvers.rounding.repair import pinned_draft
from solvers.rounding.views import without_lonely_views

_MOST_CPU_SECONDS = 0.5  # the visit is locked meanwhile, and in a large one the whole search can take 20


def with_stand_ins(problem: Problem, plan: Plan) -> Plan:
    """All who were to see a sold-out product at a slot get the same other one, and a joiner gets one to themselves.

    Nobody else sees it there, so no friends meet who would have to part. A gap that nothing fits is left.
    """
    plan, tastes = plan.copy(), problem.preferences
    for slot, shoppers, views in list(_gaps(problem, plan)):
        fits = np.logical_and.reduce([problem.allowed(shopper, slot) for shopper in shoppers])
        fits &= problem.size_caps >= len(shoppers)
        taken = np.concatenate([plan[shoppers].ravel(), plan[:, slot].ravel()])
        fits[taken[taken != EMPTY]] = False
        if fits.any():
            worth = problem.values * tastes[shoppers].sum(axis=0)
            plan[shoppers, slot, views] = np.where(fits, worth, -np.inf).argmax()
    return plan


def with_fewer_changes(problem: Problem, plan: Plan, budget: int) -> Plan:
    """Brings a plan that breaks no other constraint within the budget, or as near to it as a short search gets."""
    if subgroup_changes(problem, plan) <= budget:
        return plan
    draft = pinned_draft(problem)
    for shopper, slot, _, product in shown(plan):
        if draft.fits(shopper, slot, product):
            draft.add(shopper, slot, product)
    draft.allowance = budget
    deadline = thread_time() + _MOST_CPU_SECONDS
    with suppress(OutOfTime):
        reduce_changes(Filler(draft, seed=0, give_up=lambda: thread_time() > deadline))
    return without_lonely_views(problem, draft.as_plan())


def _gaps(problem: Problem, plan: Plan) -> Iterator[tuple[int, list[int], list[int]]]:
    """Each as its slot, its shoppers, and which view of theirs it is. The heaviest slots come first."""
    ahead = cells_ahead(problem)
    for slot in np.argsort(-problem.slot_weights, kind="stable").tolist():
        shelf, bereft = plan[:, slot], defaultdict(list)
        is_gone = ahead[:, slot, None] & (shelf != EMPTY) & (problem.stock[shelf] <= 0)
        for shopper, view in np.argwhere(is_gone).tolist():
            bereft[shelf[shopper, view]].append((shopper, view))
        for cells in bereft.values():
            yield slot, [shopper for shopper, _ in cells], [view for _, view in cells]
        for shopper in np.flatnonzero(ahead[:, slot] & (shelf[:, 0] == EMPTY)).tolist():
            yield slot, [shopper], [0]
