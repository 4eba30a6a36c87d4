"""A visit's shuffled cells. Re-plans improve the plan as it would be without them, and then shuffle it afresh."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from configurator.models import Visit
from configurator.services.visits.state import State
from solvers import Plan, measuring


def shuffled(visit: Visit, state: State, lead: int = 0, only: int | None = None) -> State:
    """The store's share of the cells that lie more than `lead` slots ahead of all shoppers, or of `only` one."""
    if not (visit.store.shuffled_share and state.visitors):
        return state
    share, random, earlier = visit.store.shuffled_share, np.random.default_rng(), state.intact_swaps
    within = _beyond(state, lead)
    if only is not None:
        within[np.arange(len(within)) != only] = False
    plan, swaps = measuring.shuffle(state.problem, state.plan, share, random, earlier, within)
    return state.with_swaps(plan, earlier + swaps)


def unshuffled(state: State, lead: int) -> State:
    """A swap stays if its shopper has got within `lead` slots of either cell."""
    beyond, swaps = _beyond(state, lead), state.intact_swaps
    undone = {swap for swap in swaps if beyond[swap.shopper, min(swap.first_slot, swap.second_slot)]}
    if not undone:
        return state
    return state.with_swaps(measuring.unshuffled(state.plan, undone), [swap for swap in swaps if swap not in undone])


def overlaid(state: State, plan: Plan) -> State:
    """With a re-plan's result, in which those who have seen one product of a swap still get the other."""
    plan, ahead = plan.copy(), ~state.history.behind
    for swap in state.intact_swaps:
        for slot, product in swap.views:
            if ahead[swap.shopper, slot] and product not in plan[swap.shopper]:
                plan[swap.shopper, slot, 0] = product
    return replace(state, plan=plan)


def _beyond(state: State, lead: int) -> NDArray[np.bool_]:
    return np.arange(len(state.tables.slots)) >= state.history.reached[:, None] + lead
