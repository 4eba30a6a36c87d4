"""The constraints on a plan, checked plainly. In a live visit they bind only what lies ahead."""

from collections import Counter
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from solvers.assortment import NONE, assortment_of
from solvers.plan import EMPTY, History, Plan, shown
from solvers.problem import Problem
from solvers.wording import counted, listed, quota_in_words

Cells = NDArray[np.bool_]  # shoppers by slots


def violations(problem: Problem, plan: Plan) -> list[str]:
    """Every way in which the plan breaks a constraint. A feasible plan has none."""
    ahead = cells_ahead(problem)
    checks = (_history_kept, _views_filled, _no_repeats, _group_views_shared, _sizes_capped, _rules_held)
    faults = [fault for check in checks for fault in check(problem, plan, ahead)]
    return faults + assortment_faults(problem, plan) + _changes_capped(problem, plan)


def assortment_faults(problem: Problem, plan: Plan) -> list[str]:
    """Sections of several categories, and quotas that are not kept."""
    ahead = cells_ahead(problem)
    return [*_sections_unmixed(problem, plan, ahead), *_quotas_kept(problem, plan, ahead)]


def cells_ahead(problem: Problem) -> Cells:
    """Which cells are still to be planned: all of them, except in a live visit."""
    if problem.history is None:
        return np.ones((len(problem.shoppers), len(problem.slots)), dtype=bool)
    return ~problem.history.behind


def sharing(problem: Problem, plan: Plan) -> NDArray[np.bool_]:
    """Pairs of friends by slots: whether the two see a product in common there, in any view."""
    first, second = plan[problem.pairs[:, 0], :, :, None], plan[problem.pairs[:, 1], :, None, :]
    return np.asarray(((first == second) & (first != EMPTY)).any(axis=(2, 3)))


def shared_views(problem: Problem, plan: Plan) -> NDArray[np.bool_]:
    """For each view of the plan, whether a friend sees its product at that slot."""
    shared = np.zeros(plan.shape, dtype=bool)
    for shoppers, friends in (problem.pairs.T, problem.pairs.T[::-1]):
        np.logical_or.at(shared, shoppers, (plan[shoppers, :, :, None] == plan[friends, :, None, :]).any(axis=3))
    return shared & (plan != EMPTY)


def subgroup_changes(problem: Problem, plan: Plan) -> int:
    """How often two friends share a product at one slot and none at the next. Leaving the store is no change."""
    shares = sharing(problem, plan)
    both_there = (plan[:, :, 0] != EMPTY)[problem.pairs].all(axis=1)
    return int((shares[:, :-1] & ~shares[:, 1:] & both_there[:, 1:]).sum())


def change_budget(problem: Problem) -> int | None:
    """The cap on subgroup changes over the whole walk, or as many as a live visit has already made."""
    cap = problem.settings.max_subgroup_changes
    if cap is None or problem.history is None:
        return cap
    return max(cap, subgroup_changes(problem, problem.history.past))


def change_allowance(problem: Problem) -> int | None:
    """The most subgroup changes that a plan may have: the budget, with room for those that history may force.

    Friends who are together cannot always stay so: what the one in front saw may have sold out before the other
    gets there. The visit must go on, so each such pair may part once, even when the budget is spent.
    """
    cap = problem.settings.max_subgroup_changes
    if cap is None or problem.history is None:
        return cap
    return max(cap, subgroup_changes(problem, problem.history.past) + _stranded_pairs(problem, problem.history))


def _stranded_pairs(problem: Problem, history: History) -> int:
    """The pairs who shared the last slot that both have reached, in a party that cannot go on as one."""
    last = history.reached[problem.pairs].min(axis=1) - 1
    together = sharing(problem, history.past)[np.arange(len(last)), last]
    friendships = problem.pairs[together & (last < len(problem.slots) - 1)]
    graph = coo_array((np.ones(len(friendships)), tuple(friendships.T)), shape=(len(problem.shoppers),) * 2)
    party_of = connected_components(graph, directed=False)[1]
    parties, sizes = np.unique(party_of[friendships[:, 0]], return_counts=True)
    stranded = [not _can_follow(problem, history, np.flatnonzero(party_of == party)) for party in parties]
    return int(sizes[stranded].sum())


def _can_follow(problem: Problem, history: History, party: NDArray[np.int64]) -> bool:
    """Whether, slot by slot, all of the party can see the one product that those in front saw or a pin demands."""
    past, reached = history.past, history.reached
    pinned = {(shopper, slot): product for shopper, slot, product in problem.pins}
    for slot in range(reached[party].min(), len(problem.slots)):
        followers = party[reached[party] <= slot].tolist()
        seen = [product for product in past[party, slot, 0].tolist() if product != EMPTY]
        demanded = {*seen, *(pinned[shopper, slot] for shopper in followers if (shopper, slot) in pinned)}
        if len(demanded) > 1:
            return False
        for product in demanded:
            viewers = np.flatnonzero((past[:, slot] == product).any(axis=1))
            fits = len(viewers) + len(followers) <= problem.size_caps[product]
            allowed = all(problem.allowed(shopper, slot)[product] for shopper in followers)
            private = np.isin(viewers, party).all()  # meeting others there could force a parting later
            if not (fits and allowed and private) or (past[followers] == product).any():
                return False
    return True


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
    seen = np.sort(plan.reshape(len(plan), -1), axis=1)
    shoppers, places = np.nonzero((seen[:, 1:] == seen[:, :-1]) & (seen[:, 1:] != EMPTY))
    for shopper, product in dict.fromkeys(zip(shoppers.tolist(), seen[shoppers, places].tolist(), strict=True)):
        if (plan[shopper, ahead[shopper]] == product).any():
            yield f"{problem.shoppers[shopper]} sees {problem.products[product]} twice."


def _group_views_shared(problem: Problem, plan: Plan, ahead: Cells) -> Iterator[str]:
    for shopper, slot, view in np.argwhere((plan != EMPTY) & ~shared_views(problem, plan) & ahead[:, :, None]):
        if view > 0:
            name, product = problem.shoppers[shopper], problem.products[plan[shopper, slot, view]]
            yield f"{name} shares the group view {product} at {problem.slots[slot]} with no friend."


def _sizes_capped(problem: Problem, plan: Plan, ahead: Cells) -> Iterator[str]:
    if problem.size_caps.min() >= len(problem.shoppers):
        return
    for (slot, product), size in Counter((slot, product) for _, slot, _, product in shown(plan)).items():
        cap = problem.size_caps[product]
        if size > cap and (plan[ahead[:, slot], slot] == product).any():
            yield f"{size} shoppers see {problem.products[product]} at {problem.slots[slot]}; {cap:.0f} may."


def _rules_held(problem: Problem, plan: Plan, ahead: Cells) -> Iterator[str]:
    suspects = plan if problem.filters else np.where(problem.stock[plan] > 0, EMPTY, plan)
    for shopper, slot, _, product in shown(suspects):
        if ahead[shopper, slot] and not problem.allowed(shopper, slot)[product]:
            yield f"{problem.shoppers[shopper]} may not see {problem.products[product]} at {problem.slots[slot]}."
    for shopper, slot, product in problem.pins:
        if ahead[shopper, slot] and plan[shopper, slot, 0] != product:
            yield f"{problem.products[product]} is not pinned for {problem.shoppers[shopper]} at {problem.slots[slot]}."


def _sections_unmixed(problem: Problem, plan: Plan, ahead: Cells) -> Iterator[str]:
    assortment = assortment_of(problem)
    if not assortment.slots_in:
        return
    counts = (plan != EMPTY) & ahead[:, :, None]
    for shopper, slot, product in problem.pins:
        counts[shopper, slot] &= plan[shopper, slot] != product
    categories = np.where(counts, assortment.category_of[plan], NONE)
    for section, slots in enumerate(assortment.slots_in):
        for shopper, seen in enumerate(categories[:, slots].reshape(len(plan), -1).tolist()):
            if len(mixed := {*seen, assortment.continued.get((shopper, section), NONE)} - {NONE}) > 1:
                names = listed(assortment.category_names[category] or "no category" for category in sorted(mixed))
                yield f"{problem.shoppers[shopper]} sees {names} in the section {assortment.section_names[section]}."


def _quotas_kept(problem: Problem, plan: Plan, ahead: Cells) -> Iterator[str]:
    assortment = assortment_of(problem)
    if not assortment.quotas:
        return
    shoppers, slots, views = np.nonzero(plan != EMPTY)
    members = assortment.members(plan[shoppers, slots, views]).tocoo()
    keys = shoppers[members.row] * assortment.quotas + members.col
    counts = Counter(keys.tolist())
    required = np.argwhere(assortment.least) @ [assortment.quotas, 1]
    for key in np.union1d(keys[ahead[shoppers, slots][members.row]], required).tolist():
        shopper, quota = divmod(key, assortment.quotas)
        least = assortment.least[shopper, quota] if quota < len(assortment.count_rules) else 0
        if not least <= counts[key] <= assortment.most_of(shopper, quota):
            name, limit = problem.shoppers[shopper], quota_in_words(problem, quota)
            yield f"{name} sees {counted(counts[key], 'product')} under {limit}."


def _changes_capped(problem: Problem, plan: Plan) -> list[str]:
    cap = change_allowance(problem)
    if cap is None:
        return []
    changes = subgroup_changes(problem, plan)
    return [f"Friends part {changes} times, and {cap} subgroup changes are allowed."] if changes > cap else []
