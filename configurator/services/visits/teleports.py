"""Teleport suggestions: looking at them, and handing each out once."""

from dataclasses import dataclass, replace

from django.db import transaction

from configurator.models import Visit
from configurator.services.reports.plans import Item, Person
from configurator.services.visits import storage
from configurator.services.visits.earnings import amount_per_score
from configurator.services.visits.reading import OpenVisit
from solvers.live import teleports


@dataclass(frozen=True)
class Suggestion:
    shopper: Person  # who should teleport
    friend: Person  # to whom
    product: Item
    slot: str
    distance: float
    worth: float  # in the visit's own measure


def suggestions(opened: OpenVisit) -> list[Suggestion]:
    """Those that have not been handed out, the best first."""
    if len(opened.state.current_slots) < 2:
        return []
    state, people, scale = opened.state, opened.people, amount_per_score(opened.visit, opened.state)
    offered = {
        (frozenset(map(opened.position, pair)), state.tables.catalog.positions[product])
        for *pair, product in state.offered
    }
    return [
        Suggestion(
            people[teleport.shopper],
            people[teleport.friend],
            opened.item(teleport.product),
            state.tables.slots[teleport.slot].slot,
            teleport.distance,
            teleport.worth * scale,
        )
        for teleport in teleports(state.problem, state.plan, state.current_slots, opened.slot_coordinates, offered)
    ]


@transaction.atomic
def hand_out(visit: Visit, *, shopper: str = "", limit: int = 1) -> list[Suggestion]:
    """The best suggestions, for anyone or for one shopper. No later call returns them, from whichever client."""
    opened = OpenVisit(*storage.lock(visit.pk))
    wanted = [opened.person(shopper)] if shopper else opened.people
    taken = [each for each in suggestions(opened) if each.shopper in wanted][:limit]
    if offers := tuple((each.shopper.code, each.friend.code, each.product.code) for each in taken):
        storage.save(opened.visit, opened.state, replace(opened.state, offered=opened.state.offered + offers))
    return taken
