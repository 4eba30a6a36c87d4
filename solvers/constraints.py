"""The constraints on a plan, checked plainly. In a live visit they bind only what lies ahead."""

from collections import Counter
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from solvers.plan import EMPTY, Plan, shown
from solvers.problem import Problem

Cells = NDArray[np.bool_]  # shoppers by slots


def violations(problem: Problem, plan: Plan) -> list[str]:
    """Every way in which the plan breaks a constraint. A feasible plan has none."""
    ahead = np.ones(plan.shape[:2], dtype=bool) if problem.history is None else ~problem.history.behind
    checks = (_history_kept, _views_filled, _no_repeats, _group_views_shared, _sizes_capped, _rules_held)
    return [fault for check in checks for fault in check(problem, plan, ahead)] + _changes_capped(problem, plan)


def sharing(problem: Problem, plan: Plan) -> NDArray[np.bool_]:
    """Pairs of friends by slots: whether the two see a product in common there, in any view."""
    first, second = plan[problem.pairs[:, 0], :, :, None], plan[problem.pairs[:, 1], :, None, :]
    return np.asarray(((first == second) & (first != EMPTY)).any(axis=(2, 3)))


def subgroup_changes(problem: Problem, plan: Plan) -> int:
    """How often two friends share a product at one slot and none at the next. Leaving the store is no change."""
    shares = sharing(problem, plan)
    both_there = (plan[:, :, 0] != EMPTY)[problem.pairs].all(axis=1)
    return int((shares[:, :-1] & ~shares[:, 1:] & both_there[:, 1:]).sum())


def _history_kept(problem: Problem, plan: Plan, ahead: Cells) -> Iterator[str]:
    if problem.history is not None:
        for shopper, slot in np.argwhere((plan != problem.history.views).any(axis=2) & ~ahead):
            yield f"{problem.shoppers[shopper]} has already passed {problem.slots[slot]}, which cannot change."


def _views_filled(problem: Problem, plan: Plan, ahead: Cells) -> Iterator[str]:
    filled = plan != EMPTY
    has_gap = ~filled[:, :, 0] | (filled[:, :, 1:] & ~filled[:, :, :-1]).any(axis=2)
    for shopper, slot in np.argwhere(has_gap & ahead):
        yield f"{problem.shoppers[shopper]} has an empty view at {problem.slots[slot]}."
    for shopper, slot in np.argwhere((filled.sum(axis=2) > problem.settings.max_views) & ahead):
        yield f"{problem.shoppers[shopper]} has too many views at {problem.slots[slot]}."


def _no_repeats(problem: Problem, plan: Plan, ahead: Cells) -> Iterator[str]:
    for (shopper, product), times in Counter((shopper, product) for shopper, _, _, product in shown(plan)).items():
        if times > 1 and (plan[shopper, ahead[shopper]] == product).any():
            yield f"{problem.shoppers[shopper]} sees {problem.products[product]} twice."


def _group_views_shared(problem: Problem, plan: Plan, ahead: Cells) -> Iterator[str]:
    shared = np.zeros(plan.shape, dtype=bool)
    for shoppers, friends in (problem.pairs.T, problem.pairs.T[::-1]):
        np.logical_or.at(shared, shoppers, (plan[shoppers, :, :, None] == plan[friends, :, None, :]).any(axis=3))
    for shopper, slot, view in np.argwhere((plan != EMPTY) & ~shared & ahead[:, :, None]):
        if view > 0:
            name, product = problem.shoppers[shopper], problem.products[plan[shopper, slot, view]]
            yield f"{name} shares the group view {product} at {problem.slots[slot]} with no friend."


def _sizes_capped(problem: Problem, plan: Plan, ahead: Cells) -> Iterator[str]:
    for (slot, product), size in Counter((slot, product) for _, slot, _, product in shown(plan)).items():
        cap = problem.size_caps[product]
        if size > cap and (plan[ahead[:, slot], slot] == product).any():
            yield f"{size} shoppers see {problem.products[product]} at {problem.slots[slot]}; {cap:.0f} may."


def _rules_held(problem: Problem, plan: Plan, ahead: Cells) -> Iterator[str]:
    for shopper, slot, _, product in shown(plan):
        if ahead[shopper, slot] and not problem.allowed(shopper, slot)[product]:
            yield f"{problem.shoppers[shopper]} may not see {problem.products[product]} at {problem.slots[slot]}."
    for shopper, slot, product in problem.pins:
        if ahead[shopper, slot] and plan[shopper, slot, 0] != product:
            yield f"{problem.products[product]} is not pinned for {problem.shoppers[shopper]} at {problem.slots[slot]}."


def _changes_capped(problem: Problem, plan: Plan) -> list[str]:
    cap = problem.settings.max_subgroup_changes
    if cap is None:
        return []
    if problem.history is not None:
        past = np.where(problem.history.behind[:, :, None], problem.history.views, EMPTY)
        cap = max(cap, subgroup_changes(problem, past))
    changes = subgroup_changes(problem, plan)
    return [f"Friends part {changes} times, and {cap} subgroup changes are allowed."] if changes > cap else []
