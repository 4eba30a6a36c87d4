"""Which rules give way, and in what order, when an event leaves a visit without a feasible plan."""

from collections.abc import Iterator
from dataclasses import replace

from configurator.services.errors import Refused
from configurator.services.visits.state import State, Waiver
from solvers import live
from solvers.conflicts import conflicts

_MOST_SLOTS_TRIED = 3
_SHELF_LIMITS = (Waiver("one_category_per_section", "sold_out"), Waiver("max_per_family", "sold_out"))


def repaired(state: State) -> State | None:
    """None if a rule would have to give way. Where the cap on subgroup changes cannot hold, it rises in the open."""
    if (found := live.repair(state.problem, state.plan)) is None:
        return None
    if found.raised_cap is None:
        return replace(state, plan=found.plan)
    others = (waiver for waiver in state.waivers if waiver.rule != "max_subgroup_changes")
    raised = Waiver("max_subgroup_changes", "no_plan", limit=found.raised_cap)
    return replace(state, plan=found.plan, waivers=(*others, raised))


def with_joiner_placed(state: State, joiner: int) -> State:
    """Of the rules, only pins give way to a joiner: those that cannot hold, and then the joiner's own."""
    state = state.waiving(*_impossible_pins(state))
    code = state.tables.shoppers[joiner].shopper
    if found := repaired(state):
        return found
    own_pins = [pin for pin in _pins_ahead(state) if pin.shopper == code]
    if own_pins and (found := repaired(state.waiving(*own_pins))):
        return found
    reasons = conflicts(state.waiving(*own_pins).problem) or ["No shelf was found within the rules and limits."]
    raise Refused(f"There is no room for {code} in this visit. {reasons[0]}")


def with_party_placed(state: State) -> State:
    state = state.waiving(*_impossible_pins(state))
    if found := repaired(state):
        return found
    reasons = conflicts(state.problem) or ["No shelves were found within the rules and limits."]
    raise Refused(f"There is no room for this party. {reasons[0]}", "shoppers")


def made_feasible(state: State) -> State:
    """After what cannot be refused, such as a sell-out. As little as possible gives way, and it always succeeds."""
    if not state.visitors:
        return state
    state = state.waiving(*_impossible_pins(state))
    while not (found := next(filter(None, _attempts(state)), None)):
        state = _with_a_walk_cut_short(state)
    return found


def after_leaving(state: State) -> State:
    """A leaver upsets only the group views that friends shared with nobody else."""
    if state.tables.settings.max_views == 1:
        return state
    return replace(state, plan=live.without_lonely_views(state.problem, state.plan))


def _attempts(state: State) -> Iterator[State | None]:
    """The mildest first. What is hidden stays hidden, and no subgroup ever outgrows its cap."""
    yield repaired(state)
    shelves, pins = _depleted_shelves(state), list(_pins_ahead(state))
    limits = [limit for limit in _SHELF_LIMITS if getattr(state.problem.settings, limit.rule)]
    choices = [*((each,) for each in [*limits, *shelves[:_MOST_SLOTS_TRIED]]), (*limits,), (*shelves,), (*pins,)]
    choices += [(*shelves, *pins), (*limits, *shelves, *pins)]
    yield from (repaired(state.waiving(*waivers)) for waivers in filter(None, dict.fromkeys(choices)))


def _impossible_pins(state: State) -> Iterator[Waiver]:
    problem = state.problem
    for shopper, slot, product, reason in live.impossible_pins(problem, state.plan):
        yield Waiver("pin", reason, problem.shoppers[shopper], problem.slots[slot], problem.products[product])


def _pins_ahead(state: State) -> Iterator[Waiver]:
    problem = state.problem
    for shopper, slot, product in dict.fromkeys(problem.pins):
        if slot >= state.history.reached[shopper]:
            yield Waiver("pin", "no_plan", problem.shoppers[shopper], problem.slots[slot], problem.products[product])


def _depleted_shelves(state: State) -> list[Waiver]:
    slots = live.depleted_slots(state.problem, (state.tables.catalog.positions[code] for code in state.sold_out))
    return [Waiver("only", "sold_out", slot=state.problem.slots[slot]) for slot in slots]


def _with_a_walk_cut_short(state: State) -> State:
    shopper = live.walk_to_cut_short(state.problem, state.plan)
    return state.with_walks_ended(shopper).waiving(Waiver("walk", "sold_out", state.tables.shoppers[shopper].shopper))
