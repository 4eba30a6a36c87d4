"""Which products each shopper could need in a best plan. A product is dropped only with a proof that it can be."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import dok_array

from solvers.assortment import assortment_of
from solvers.plan import Plan, shown
from solvers.problem import Floats, Problem

Mask = NDArray[np.bool_]  # shoppers by listed products

_MOST_CELLS_TO_SIFT = 2_000_000  # shoppers times products


class Candidates(NamedTuple):
    products: NDArray[np.intp]
    kept: Mask

    def of(self, shopper: int) -> NDArray[np.intp]:
        return self.products[self.kept[shopper]]


def candidates(problem: Problem, start: Plan | None = None) -> Candidates:
    """The products of the pins, the history and the start are always kept."""
    past = None if problem.history is None else problem.history.past
    plans = [plan for plan in (start, past) if plan is not None]
    given = {(shopper, product) for plan in plans for shopper, _, _, product in shown(plan)}
    given |= {(shopper, product) for shopper, _, product in problem.pins}
    products = _without_surplus_fillers(problem, [product for _, product in given])
    everything = np.broadcast_to(True, (len(problem.shoppers), len(products)))
    if everything.size > _MOST_CELLS_TO_SIFT or not _switching_alone_is_safe(problem):
        return Candidates(products, everything)
    fixed = np.zeros(everything.shape, dtype=bool)
    for shopper, product in given:
        fixed[shopper, np.searchsorted(products, product)] = True
    return Candidates(products, _without_hopeless(problem, products, fixed))


def _without_surplus_fillers(problem: Problem, given: list[int]) -> NDArray[np.intp]:
    """Products of no utility to anyone, alike to every rule and limit, can stand in for each other.

    A plan has room for no more of them than it has views.
    """
    matters = np.zeros(len(problem.products), dtype=bool)
    matters[problem.preferences.indices] = True
    matters[[*given, *(row[2] for row in [*problem.social, *problem.group_social])]] = True
    matters[[rule.product for rule in problem.rules if rule.product is not None]] = True
    assortment = assortment_of(problem)
    ranges = [problem.in_range(*each) for each in {rule.range for rule in problem.rules}]
    traits = np.column_stack(
        [assortment.family_of, *ranges, *([assortment.category_of] if assortment.slots_in else [])]
    )
    caps = np.minimum(problem.size_caps, len(problem.shoppers)).tolist()
    alike = defaultdict(list)
    for product in np.flatnonzero(~matters & (problem.stock > 0)).tolist():
        alike[traits[product].tobytes(), caps[product]].append(product)
    for fillers in alike.values():
        matters[fillers[: len(problem.shoppers) * len(problem.slots) * problem.settings.max_views]] = True
    return np.flatnonzero(matters)


def _switching_alone_is_safe(problem: Problem) -> bool:
    """Whether one shopper's switch of product breaks nothing for the others, and costs them only their pairs."""
    settings = problem.settings
    return (
        settings.max_views == 1
        and not assortment_of(problem).applies
        and settings.max_subgroup_changes is None
        and len(set(settings.crowd_factors)) == 1
        and not problem.group_social
        and min(problem.social.values(), default=0) >= 0
        and (settings.teleport_discount == 0 or np.ptp(problem.slot_weights) == 0)
    )


def _without_hopeless(problem: Problem, products: NDArray[np.intp], fixed: Mask) -> Mask:
    """Drops a product that brings less with every friend there than a standby, always free to take, brings alone.

    What is dropped for one shopper is no longer company for their friends, so this repeats until nothing changes.
    """
    settings, values = problem.settings, problem.values[products]
    preferences = problem.preferences[:, products].toarray()
    alone = (1 - settings.social_weight) * preferences * values
    standbys, floors = _standbys(problem, products, alone, fixed)
    company_worth = settings.social_weight * max(*settings.crowd_factors, settings.teleport_discount) * values.clip(0)

    friendships = dok_array((len(problem.shoppers),) * 2)
    for friendship, strength in problem.friendships.items():
        friendships[friendship] = strength
    friendships = friendships.tocsr()
    stated = np.zeros(preferences.shape)  # counted on top of the default, which errs on the side of keeping
    for (shopper, friend, product), utility in problem.social.items():
        stated[[shopper, friend], np.searchsorted(products, product)] += utility

    kept = np.ones(preferences.shape, dtype=bool)
    while True:
        company = friendships @ (preferences * kept) + (friendships.T @ kept) * preferences + stated
        hopeful = kept & (fixed | standbys | (alone + company_worth * company > floors[:, None]))
        if np.array_equal(hopeful, kept):
            return kept
        kept = hopeful


def _standbys(problem: Problem, products: NDArray[np.intp], alone: Floats, fixed: Mask) -> tuple[Mask, Floats]:
    """Each shopper's best products alone, so many that one is always unseen and not full; and the least they bring."""
    shoppers, slots = len(problem.shoppers), len(problem.slots)
    caps = problem.size_caps[products]
    harmless = (problem.values[products] >= 0) & (caps >= 1)
    needed = slots + int((shoppers - 1) // caps[harmless].min(initial=np.inf))
    standbys, floors = np.zeros(alone.shape, dtype=bool), np.full(shoppers, -np.inf)
    for shopper in range(shoppers):
        anywhere = np.all([problem.allowed(shopper, slot)[products] for slot in range(slots)], axis=0)
        usable = np.flatnonzero(harmless & anywhere & ~fixed[shopper])
        if len(usable) >= needed:
            best = usable[np.argsort(-alone[shopper, usable], kind="stable")[:needed]]
            standbys[shopper, best], floors[shopper] = True, alone[shopper, best[-1]]
    return standbys, floors
