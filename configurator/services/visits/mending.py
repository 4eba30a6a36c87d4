"""From a plan that an event has upset to a feasible one, quickly enough for a web request and with no compiled code."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from configurator.services.errors import Refused
from configurator.services.visits.partings import with_fewer_changes, with_stand_ins
from configurator.services.visits.state import State, Waiver
from solvers import EMPTY, NoPlanFound, Plan, Problem
from solvers.conflicts import conflicts
from solvers.constraints import change_budget, subgroup_changes
from solvers.rounding import complete
from solvers.rounding.draft import Draft
from solvers.rounding.views import without_lonely_views

_MOST_SLOTS_TRIED = 3


def mended(state: State) -> State | None:
    """Keeps what it can of the plan. None if that needs a rule to give way.

    Friends cannot always stay together: what the one in front saw may sell out before the other gets there. If no
    plan is found within the cap on changes, the cap rises in the open, to what the best plan found needs.
    """
    problem, budget = state.problem, change_budget(state.problem)
    if budget is None:
        plan = _completed(problem, state.plan)
        return None if plan is None else replace(state, plan=plan)
    uncapped = replace(problem, settings=replace(problem.settings, max_subgroup_changes=None))
    if (plan := _completed(uncapped, with_stand_ins(problem, state.plan))) is None:
        return None
    plan = with_fewer_changes(problem, plan, budget)
    if (changes := subgroup_changes(problem, plan)) <= budget:
        return replace(state, plan=plan)
    others = (waiver for waiver in state.waivers if waiver.rule != "max_subgroup_changes")
    return replace(state, plan=plan, waivers=(*others, Waiver("max_subgroup_changes", "no_plan", limit=changes)))


def seated(state: State, joiner: int) -> State:
    """Of the rules, only pins give way to a joiner: those that cannot hold, and then the joiner's own."""
    state = state.waiving(*_impossible_pins(state))
    code = state.tables.shoppers[joiner].shopper
    if found := mended(state):
        return found
    own_pins = [pin for pin in _pins_ahead(state) if pin.shopper == code]
    if own_pins and (found := mended(state.waiving(*own_pins))):
        return found
    reasons = conflicts(state.waiving(*own_pins).problem) or ["No shelf was found within the rules and limits."]
    raise Refused(f"There is no room for {code} in this visit. {reasons[0]}")


def settled(state: State) -> State:
    """After what cannot be refused, such as a sell-out. As little as possible gives way, and it always succeeds."""
    state = state.waiving(*_impossible_pins(state))
    while not (found := next(filter(None, _remedies(state)), None)):
        state = _with_a_walk_cut_short(state)
    return found


def after_leaving(state: State) -> State:
    """A leaver upsets only the group views that friends shared with nobody else."""
    if state.tables.settings.max_views == 1:
        return state
    return replace(state, plan=without_lonely_views(state.problem, state.plan))


def _completed(problem: Problem, plan: Plan) -> Plan | None:
    try:
        return None if conflicts(problem) else complete(problem, plan)
    except NoPlanFound:
        return None


def _remedies(state: State) -> Iterator[State | None]:
    """The mildest first. What is hidden stays hidden, and no subgroup ever outgrows its cap."""
    yield mended(state)
    shelves, pins = _depleted_shelves(state), list(_pins_ahead(state))
    choices = [*((shelf,) for shelf in shelves[:_MOST_SLOTS_TRIED]), (*shelves,), (*pins,), (*shelves, *pins)]
    yield from (mended(state.waiving(*waivers)) for waivers in filter(None, dict.fromkeys(choices)))


def _impossible_pins(state: State) -> Iterator[Waiver]:
    """Where pins compete for a product's places, those that the plan already holds keep theirs."""
    problem = state.problem
    if not problem.pins:
        return
    draft = Draft(problem)
    for shopper, slot, product in sorted(set(problem.pins), key=lambda pin: (state.plan[*pin[:2], 0] != pin[2], pin)):
        if slot < draft.reached[shopper]:
            continue
        if not draft.cells[shopper][slot] and draft.fits(shopper, slot, product):
            draft.add(shopper, slot, product)
            continue
        pin = Waiver("pin", "other_rule", problem.shoppers[shopper], problem.slots[slot], problem.products[product])
        if problem.stock[product] <= 0:
            yield pin._replace(reason="sold_out")
        elif draft.slot_of[shopper].get(product, slot) < draft.reached[shopper]:
            yield pin._replace(reason="already_seen")
        elif draft.audience[slot, product] >= problem.size_caps[product]:
            yield pin._replace(reason="full")
        else:
            yield pin


def _pins_ahead(state: State) -> Iterator[Waiver]:
    problem = state.problem
    for shopper, slot, product in dict.fromkeys(problem.pins):
        if slot >= state.history.reached[shopper]:
            yield Waiver("pin", "no_plan", problem.shoppers[shopper], problem.slots[slot], problem.products[product])


def _depleted_shelves(state: State) -> list[Waiver]:
    """The slots ahead that are kept for a category which has lost a product, the last first."""
    problem, positions = state.problem, state.tables.catalog.positions
    depleted = {problem.categories[positions[code]] for code in state.sold_out}
    kept = {rule.slot for rule in problem.rules if rule.kind == "only" and rule.category in depleted}
    ahead = range(len(problem.slots) - 1, state.history.reached.min() - 1, -1)
    return [Waiver("only", "sold_out", slot=problem.slots[slot]) for slot in ahead if kept & {slot, None}]


def _with_a_walk_cut_short(state: State) -> State:
    """The last resort, when the catalog has run out: of those with a gap ahead, the one with least left to see."""
    ahead = ~state.history.behind
    gaps = (ahead & ((state.plan[:, :, 0] == EMPTY) | (state.problem.stock[state.plan[:, :, 0]] <= 0))).any(axis=1)
    walking = np.flatnonzero(gaps if gaps.any() else ahead.any(axis=1))
    shopper = int(walking[state.history.reached[walking].argmax()])
    return state.shown_out(shopper).waiving(Waiver("walk", "sold_out", state.tables.shoppers[shopper].shopper))
