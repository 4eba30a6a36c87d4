"""A problem as the flat arrays that the search's kernels read. All chains share one, and none writes to it.

The search numbers its own products: those worth considering, then `no_product`, which stands for an empty view.
A *place* is one view of one slot, numbered slot · views + view. One more place, `unseen`, lies at one more slot,
`no_slot`, of weight 0. It holds every product that a shopper does not see.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.assortment import assortment_of, fillable
from solvers.constraints import change_budget
from solvers.kernels.assortment_arrays import AssortmentArrays, assortment_arrays_of
from solvers.kernels.network import Groupwise, Network, groupwise_of, network_of
from solvers.plan import EMPTY, Plan
from solvers.problem import Floats, Problem

Ints = NDArray[np.int32]


class ProblemArrays(NamedTuple):
    network: Network
    groupwise: Groupwise
    assortment: AssortmentArrays
    values: Floats  # by product
    weights: Floats  # by slot, no_slot included
    social_weight: float
    discount: float
    views: int
    no_product: int
    no_slot: int
    unseen: int
    slot_at: Ints  # by place
    locked: NDArray[np.bool_]  # shoppers by places: history or a pin
    reached: Ints  # by shopper: how many slots are history
    rule_set: Ints  # shoppers by slots: the row of `allowed` that applies
    allowed: NDArray[np.bool_]  # rule sets by products
    size_caps: Ints  # by product
    change_budget: int  # -1 without a cap
    earlier_shelves: Ints  # shoppers by places, in the earlier plan; no rows without one
    earlier_slot: NDArray[np.int16]  # the same plan as products by shoppers
    deviation_price: float  # what it costs to take away a view of the earlier plan
    hopeless_loss: float  # a move that falls short by more than this is not worth mending


def arrays_of(problem: Problem, products: Ints, earlier: Plan | None = None) -> ProblemArrays:
    """`products` are the catalog's numbers of those to consider, ascending."""
    shoppers, slots, views = len(problem.shoppers), len(problem.slots), problem.settings.max_views
    reached = np.zeros(shoppers) if problem.history is None else problem.history.reached
    slot_at = (np.arange(slots * views + 1) // views).astype(np.int32)
    locked = slot_at < reached[:, None]
    locked[:, -1] = False
    for shopper, slot, _ in problem.pins:
        locked[shopper, slot * views] = True
    rule_set, allowed = _rule_sets(problem, products)
    budget = change_budget(problem)
    network = network_of(problem, products)
    return ProblemArrays(
        network=network,
        groupwise=groupwise_of(problem, products),
        assortment=assortment_arrays_of(problem, products),
        values=np.append(problem.values[products], 0.0),
        weights=np.append(problem.slot_weights, 0.0),
        social_weight=float(problem.settings.social_weight),
        discount=float(problem.settings.teleport_discount),
        views=views,
        no_product=len(products),
        no_slot=slots,
        unseen=slots * views,
        slot_at=slot_at,
        locked=locked,
        reached=reached.astype(np.int32),
        rule_set=rule_set,
        allowed=allowed,
        size_caps=np.append(np.minimum(problem.size_caps[products], shoppers), 0).astype(np.int32),
        change_budget=-1 if budget is None else budget,
        earlier_shelves=np.empty((0, 0), np.int32) if earlier is None else renumbered(earlier, products),
        earlier_slot=np.empty((0, 0), np.int16) if earlier is None else _slots_of(earlier, products),
        deviation_price=0.0,
        hopeless_loss=0.0,
    )


def renumbered(plan: Plan, products: Ints) -> Ints:
    """The plan in the search's numbers, shoppers by places."""
    numbers = np.where(plan == EMPTY, len(products), np.searchsorted(products, plan)).reshape(len(plan), -1)
    return np.column_stack([numbers, np.full(len(plan), len(products))]).astype(np.int32)


def as_plan(shelves: Ints, products: Ints, views: int) -> Plan:
    """Back in the catalog's numbers, with each cell's empty views last."""
    plan = np.append(products, EMPTY).astype(np.int32)[shelves[:, :-1]].reshape(len(shelves), -1, views)
    return np.take_along_axis(plan, np.argsort(plan == EMPTY, axis=2, kind="stable"), axis=2)


def _slots_of(plan: Plan, products: Ints) -> NDArray[np.int16]:
    """Products by shoppers: the slot at which the plan shows it, or no_slot."""
    slot_of = np.full((len(products) + 1, len(plan)), plan.shape[1], dtype=np.int16)
    shoppers, slots, views = np.nonzero(plan != EMPTY)
    slot_of[np.searchsorted(products, plan[shoppers, slots, views]), shoppers] = slots
    return slot_of


def _rule_sets(problem: Problem, products: Ints) -> tuple[Ints, NDArray[np.bool_]]:
    """Cells under the same rules share a row of allowed products."""
    deep, sections = fillable(problem)[:, products], assortment_of(problem).section_of
    kinds = np.unique(deep, axis=0, return_inverse=True)[1].ravel() if len(deep) > 1 else np.zeros(1, dtype=np.int64)
    rule_set = np.tile(np.unique(kinds[sections], return_inverse=True)[1], (len(problem.shoppers), 1))
    for rule in problem.filters:
        if rule.shopper is not None or rule.slot is not None:
            cells = tuple(slice(None) if position is None else position for position in (rule.shopper, rule.slot))
            rule_set[cells] += rule_set.max() + 1
            rule_set = np.unique(rule_set, return_inverse=True)[1].reshape(rule_set.shape)
    examples = np.transpose(np.unravel_index(np.unique(rule_set, return_index=True)[1], rule_set.shape))
    allowed = [np.append(problem.allowed(u, slot)[products] & deep[sections[slot]], True) for u, slot in examples]
    return rule_set.astype(np.int32), np.array(allowed)
