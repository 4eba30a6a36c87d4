"""What has happened in a visit, in words. Steps from slot to slot are too many to tell."""

from dataclasses import dataclass
from datetime import datetime

from configurator.models import VisitEvent
from configurator.services.visits.reading import OpenVisit


@dataclass(frozen=True)
class Happening:
    at: datetime
    text: str


def happenings(opened: OpenVisit, most: int) -> list[Happening]:
    """The latest first."""
    tables = opened.state.tables
    events = opened.visit.events.filter(outcome=VisitEvent.Outcome.APPLIED).exclude(kind=VisitEvent.Kind.REACHED)
    told = []
    for event in events[:most]:
        if event.kind == VisitEvent.Kind.SOLD_OUT:
            name = opened.item(tables.catalog.positions[event.product]).name
            told.append(Happening(event.received_at, f"{name} sold out"))
        elif event.shopper in tables.shopper_positions:  # or else they joined after the visit was opened
            told.append(Happening(event.received_at, f"{opened.person(event.shopper).name} {event.kind}"))
    return told
