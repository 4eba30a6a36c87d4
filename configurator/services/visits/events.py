"""Taking in what the store reports: each event once, one at a time."""

import hashlib
from dataclasses import astuple, dataclass

from django.db import transaction
from django.db.models import F

from configurator.models import Visit, VisitEvent
from configurator.services.errors import Refused
from configurator.services.records import recording
from configurator.services.visits import storage, transitions
from configurator.services.visits.state import State
from configurator.services.visits.transitions import Event, Kind, Outcome

_FIELDS = {  # of each kind: those it needs, and those it may have
    Kind.JOINED: ({"shopper"}, {"slot", "name", "friends"}),
    Kind.REACHED: ({"shopper", "slot"}, set()),
    Kind.LEFT: ({"shopper"}, {"slot"}),
    Kind.SOLD_OUT: ({"product"}, set()),
    Kind.OPENED: ({"shopper", "product"}, {"slot"}),
    Kind.BOUGHT: ({"shopper", "product"}, {"slot", "quantity"}),
}


@dataclass(frozen=True)
class Receipt:
    id: str
    outcome: str
    repeated: bool


@transaction.atomic
def report(visit: Visit, *events: Event) -> list[Receipt]:
    """Applies all of the events in turn, or refuses them all. When it returns, every shelf is feasible and whole."""
    visit, before = storage.lock(visit.pk)
    state, receipts = before, []
    for event in events:
        if earlier := visit.events.filter(key=_hash(event.id)).first():
            receipts.append(_repeated(event, earlier))
            continue
        state, outcome = _take(visit, state, event)
        receipts.append(Receipt(event.id, outcome, repeated=False))
    if state is not before:
        if state.plan is not before.plan:
            storage.want_replan(visit)
        storage.save(visit, before, state)
    return receipts


def _repeated(event: Event, earlier: VisitEvent) -> Receipt:
    if earlier.digest not in ("", _digest(event)):
        raise Refused("This id was used for a different event. Give each event its own.", "id")
    return Receipt(event.id, earlier.outcome, repeated=True)


def _take(visit: Visit, before: State, event: Event) -> tuple[State, Outcome]:
    if not visit.is_live and event.kind != Kind.BOUGHT:  # the checkout may come later
        raise Refused("This visit has ended.")
    _check(before, event)
    state, outcome = transitions.after(visit, before, event)
    named = {name: getattr(event, name) for name in ("kind", "shopper", "slot", "product", "at", "quantity")}
    visit.events.create(key=_hash(event.id), digest=_digest(event), outcome=outcome, **named)
    storage.mention(visit, {event.shopper, *event.friends} - {"", *before.tables.shopper_positions})
    if event.kind == Kind.JOINED and outcome == Outcome.APPLIED:
        state = _after_those_waiting(visit, state, event.shopper)
    if outcome == Outcome.APPLIED and not visit.is_live:
        recording.add_late_purchase(visit, state.tables, event.shopper)
    return state, outcome


def _after_those_waiting(visit: Visit, state: State, shopper: str) -> State:
    """In the order that they happened. Where that is not known, a shopper walks before they leave."""
    waiting = visit.events.filter(shopper=shopper, outcome=Outcome.WAITING)
    for row in waiting.order_by(F("at").asc(nulls_first=True), "-kind", "pk"):
        state, row.outcome = transitions.after(visit, state, Event(row.key, row.kind, shopper, row.slot, at=row.at))
        row.save(update_fields=["outcome"])
    return state


def _check(state: State, event: Event) -> None:
    needed, optional = _FIELDS[Kind(event.kind)]
    an_event = f"{'An' if event.kind == Kind.OPENED else 'A'} {event.kind} event"
    for field in ("shopper", "slot", "product", "name", "friends", "quantity"):
        if field in needed and not getattr(event, field):
            raise Refused(f"{an_event} needs a {field}.", field)
        if getattr(event, field) and field not in needed | optional:
            raise Refused(f"{an_event} takes no {field}.", field)
    if event.quantity == 0:
        raise Refused("A quantity is 1 or more, or below 0 for a return.", "quantity")
    if event.slot and event.slot not in state.tables.slot_positions:
        raise Refused(f"This visit's layout has no slot “{event.slot}”.", "slot")
    if event.product and event.product not in state.tables.catalog.positions:
        raise Refused(f"This visit's catalog has no product “{event.product}”.", "product")


def _digest(event: Event) -> str:
    """Stored digests must still match, so a quantity is part of it only where there is one."""
    *said, _, quantity = astuple(event)
    return _hash(repr(((*said, quantity) if quantity else tuple(said), event.moment)))


def _hash(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()
