"""From a plan that an event has upset to a feasible one, within a web request and with no compiled code."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from time import thread_time
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.assortment import NONE, assortment_of
from solvers.conflicts import conflicts
from solvers.constraints import cells_ahead, change_budget, subgroup_changes
from solvers.errors import NoPlanFound, OutOfTime
from solvers.plan import EMPTY, Plan, shown
from solvers.problem import Problem
from solvers.repair.change_cap_repair import reduce_changes
from solvers.repair.complete import complete, pinned_draft
from solvers.repair.draft import Draft
from solvers.repair.fill import Budget, Filler
from solvers.repair.views import without_lonely_views
from solvers.rules import Rule

_MOST_CPU_SECONDS = 0.5  # the visit is locked meanwhile, and in a large one the whole search can take 20


class Repaired(NamedTuple):
    plan: Plan
    raised_cap: int | None  # the cap on subgroup changes that the plan needs, if that is above the visit's


def repair(problem: Problem, plan: Plan) -> Repaired | None:
    """Keeps what it can of the plan. None if that needs a rule to give way.

    Friends cannot always stay together: what the one in front saw may sell out before the other gets there. If no
    plan is found within the cap on changes, the result says what cap the best plan found needs.
    """
    budget = change_budget(problem)
    uncapped = problem
    if budget is not None:
        uncapped = replace(problem, settings=replace(problem.settings, max_subgroup_changes=None))
    if conflicts(uncapped):
        return None
    try:
        plan = complete(uncapped, plan if budget is None else _with_stand_ins(problem, plan))
    except NoPlanFound:
        return None
    if budget is None:
        return Repaired(plan, None)
    plan = _with_fewer_changes(problem, plan, budget)
    changes = subgroup_changes(problem, plan)
    return Repaired(plan, changes if changes > budget else None)


def impossible_pins(
    problem: Problem, plan: Plan
) -> Iterator[tuple[int, int, int, Literal["sold_out", "already_seen", "full", "other_rule"]]]:
    """Shopper, slot, product and reason. Where pins compete for places, those that the plan holds keep theirs."""
    if not problem.pins:
        return
    draft = Draft(problem)
    for shopper, slot, product in sorted(set(problem.pins), key=lambda pin: (plan[*pin[:2], 0] != pin[2], pin)):
        if slot < draft.reached[shopper]:
            continue
        if not draft.cells[shopper][slot] and draft.fits(shopper, slot, product):
            draft.add(shopper, slot, product)
        elif problem.stock[product] <= 0:
            yield shopper, slot, product, "sold_out"
        elif draft.slot_of[shopper].get(product, slot) < draft.reached[shopper]:
            yield shopper, slot, product, "already_seen"
        else:
            is_full = draft.audience[slot, product] >= problem.size_caps[product]
            yield shopper, slot, product, "full" if is_full else "other_rule"


def relaxed_minimums(problem: Problem) -> list[tuple[Rule, int, int]]:
    """Each at-least rule that the rest of a walk cannot meet, with the shopper and the count that they will get."""
    assortment = assortment_of(problem)
    return [(assortment.count_rules[q], u, int(assortment.least[u, q])) for u, q in assortment.given_way]


def depleted_slots(problem: Problem, sold_out: Iterable[int]) -> list[int]:
    """The slots ahead that are kept for a category or brand which has lost a product, the last first."""
    gone = list(sold_out)
    kept = {rule.slot for rule in problem.rules if rule.kind == "only" and problem.named_by(rule)[gone].any()}
    return [slot for slot in np.flatnonzero(cells_ahead(problem).any(axis=0))[::-1].tolist() if kept & {slot, None}]


def walk_to_cut_short(problem: Problem, plan: Plan) -> int:
    """When the catalog has run out: of the shoppers with a gap ahead, the one with least left to see."""
    ahead = cells_ahead(problem)
    gaps = (ahead & ((plan[:, :, 0] == EMPTY) | (problem.stock[plan[:, :, 0]] <= 0))).any(axis=1)
    walking = np.flatnonzero(gaps if gaps.any() else ahead.any(axis=1))
    return int(walking[ahead[walking].sum(axis=1).argmin()])


def _with_stand_ins(problem: Problem, plan: Plan) -> Plan:
    """All who were to see a sold-out product at a slot get the same other one, and a joiner gets one to themselves.

    Nobody else sees it there, so no friends meet who would have to part. A gap that nothing fits is left.
    """
    plan, preferences = plan.copy(), problem.preferences
    for slot, shoppers, views in list(_gaps(problem, plan)):
        fits = np.logical_and.reduce([problem.allowed(shopper, slot) for shopper in shoppers])
        fits &= problem.size_caps >= len(shoppers)
        taken = np.concatenate([plan[shoppers].ravel(), plan[:, slot].ravel()])
        fits[taken[taken != EMPTY]] = False
        for shopper, view in zip(shoppers, views, strict=True):
            fits &= _suits_walk(problem, plan, shopper, slot, view)
        if fits.any():
            worth = problem.values * preferences[shoppers].sum(axis=0)
            plan[shoppers, slot, views] = np.where(fits, worth, -np.inf).argmax()
    return plan


def _suits_walk(problem: Problem, plan: Plan, shopper: int, slot: int, view: int) -> NDArray[np.bool_]:
    """The products that could take a view's place, as far as quotas and its section go."""
    assortment, gone = assortment_of(problem), plan[shopper, slot, view]
    suits = assortment.addable(shopper, [c for c in plan[shopper].ravel().tolist() if c not in (EMPTY, gone)])
    if assortment.section_of[slot] != NONE:
        beside = plan[shopper, assortment.slots_in[assortment.section_of[slot]], 0]
        if (like := gone if gone != EMPTY else beside.max()) != EMPTY:
            suits &= assortment.category_of == assortment.category_of[like]
    return suits


def _with_fewer_changes(problem: Problem, plan: Plan, budget: int) -> Plan:
    """Brings a plan that breaks no other constraint within the budget, or as near to it as a short search gets."""
    if subgroup_changes(problem, plan) <= budget:
        return plan
    draft = pinned_draft(problem)
    for shopper, slot, _, product in shown(plan):
        if draft.fits(shopper, slot, product):
            draft.add(shopper, slot, product)
    draft.allowance = budget
    deadline = thread_time() + _MOST_CPU_SECONDS
    filler = Filler(draft, 0, Budget(problem, lambda: thread_time() > deadline))
    if filler.meet_minimums() or not all(draft.cells[shopper][slot] for shopper, slot in draft.ahead()):
        return plan
    with suppress(OutOfTime):
        reduce_changes(filler)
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
