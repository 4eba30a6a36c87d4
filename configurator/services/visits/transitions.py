"""What each kind of event does to a visit, whenever it arrives. docs/visits.md has the table."""

from dataclasses import dataclass, replace
from datetime import datetime

import numpy as np

from configurator.models import Visit, VisitEvent
from configurator.services import snapshots
from configurator.services.measuring import assignment
from configurator.services.visits import newcomers, repairs, shuffling
from configurator.services.visits.state import State, Visitor
from solvers import EMPTY

Kind = VisitEvent.Kind
Outcome = VisitEvent.Outcome


@dataclass(frozen=True)
class Event:
    """Shoppers, slots and products go by their codes."""

    id: str
    kind: str
    shopper: str = ""
    slot: str = ""
    product: str = ""
    name: str = ""
    friends: tuple[str, ...] = ()
    at: datetime | None = None
    quantity: int | None = None

    @property
    def moment(self) -> float | None:
        return self.at.timestamp() if self.at else None


def after(visit: Visit, state: State, event: Event) -> tuple[State, Outcome]:
    """The plan stays feasible. Walking on cannot upset it, since that only turns what was planned into history."""
    if event.kind == Kind.SOLD_OUT:
        return _sold_out(state, event.product)
    shopper = state.tables.shopper_positions.get(event.shopper)
    visitor = Visitor() if shopper is None else state.visitors[shopper]
    if event.kind in (Kind.OPENED, Kind.BOUGHT):  # they move nobody, and are read from the log when the visit ends
        if visitor.presence != "expected":
            return state, Outcome.APPLIED
        return state, Outcome.WAITING if visit.is_live else Outcome.IGNORED
    reached = max(visitor.reached, state.tables.slot_positions.get(event.slot, -1) + 1)
    is_of_a_later_stay = visitor.presence == "expected" or (event.moment or 0) > (visitor.since or np.inf)
    if shopper is not None and event.kind == Kind.REACHED and visitor.unseen_views and not is_of_a_later_stay:
        return _reached_before_leaving(state, shopper, reached)
    if _is_overtaken(event, visitor):
        return state, Outcome.IGNORED
    if event.kind == Kind.JOINED:
        return _joined(visit, state, event)
    if shopper is None or visitor.presence != "inside":
        return state, Outcome.WAITING if is_of_a_later_stay else Outcome.IGNORED
    if event.kind == Kind.LEFT:
        unseen_views = () if event.slot else tuple(map(tuple, state.plan[shopper, reached:].tolist()))
        state = state.with_visitor(
            shopper, reached=reached, unseen_views=unseen_views, since=event.moment or visitor.since
        )
        return repairs.after_leaving(state.with_walks_ended(shopper)), Outcome.APPLIED
    if reached == visitor.reached:
        return state, Outcome.IGNORED
    return state.with_visitor(shopper, reached=reached), Outcome.APPLIED


def _is_overtaken(event: Event, visitor: Visitor) -> bool:
    """Whether it happened before the shopper last joined or left."""
    return event.moment is not None and visitor.since is not None and event.moment < visitor.since


def _reached_before_leaving(state: State, shopper: int, reached: int) -> tuple[State, Outcome]:
    """They saw what their shelf held when they left. Others may have been given those places since."""
    visitor = state.visitors[shopper]
    if not (steps := reached - visitor.reached):
        return state, Outcome.IGNORED
    plan = state.plan.copy()
    plan[shopper, visitor.reached : reached] = visitor.unseen_views[:steps]
    state = state.with_visitor(shopper, reached=reached, unseen_views=visitor.unseen_views[steps:])
    return repairs.made_feasible(replace(state, plan=plan)), Outcome.APPLIED


def _sold_out(state: State, product: str) -> tuple[State, Outcome]:
    if product in state.sold_out:
        return state, Outcome.IGNORED
    state = replace(state, sold_out=(*state.sold_out, product))
    is_ahead = state.tables.catalog.positions[product] in state.plan[~state.history.behind]
    return repairs.made_feasible(state) if is_ahead else state, Outcome.APPLIED


def _joined(visit: Visit, before: State, event: Event) -> tuple[State, Outcome]:
    is_known = event.shopper in before.tables.shopper_positions
    state = before if is_known else newcomers.with_newcomer(visit, before, event.shopper, event.name)
    shopper = state.tables.shopper_positions[event.shopper]
    state = newcomers.with_friends(state, shopper, event.friends)
    visitor = state.visitors[shopper]

    seen = np.flatnonzero(state.plan[shopper, : visitor.reached, 0] != EMPTY)
    entry = max(state.tables.slot_positions.get(event.slot, 0), int(seen.max(initial=-1)) + 1)
    if visitor.presence == "inside" and (len(seen) or not event.slot):
        entry = visitor.reached
    state = state.with_visitor(
        shopper, presence="inside", reached=entry, unseen_views=(), since=event.moment or visitor.since
    )
    if visitor.presence == "inside" and entry == visitor.reached and state.tables is before.tables:
        return state, Outcome.IGNORED
    plan = state.plan.copy()
    plan[shopper, visitor.reached : entry] = EMPTY
    if visitor.presence != "inside" and (run := assignment.baseline_of(visit)):
        planned = snapshots.tables_of(run).shopper_positions.get(event.shopper)
        plan[shopper, entry:] = EMPTY if planned is None else snapshots.plan_of(run)[planned, entry:]
    state = repairs.with_joiner_placed(replace(state, plan=plan), shopper)
    return state if visitor.presence == "inside" else shuffling.shuffled(visit, state, only=shopper), Outcome.APPLIED
