"""A visit driven by made-up events, through the services that a real store calls.

No worker ever sleeps on it. Whoever watches nudges it on every second, and the sweep does when nobody does.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from datetime import timedelta
from random import Random

import numpy as np
from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import QuerySet
from django.http import Http404
from django.utils import timezone

from configurator.models import Publication, Visit
from configurator.models.jobs import Queue
from configurator.services import snapshots
from configurator.services.errors import Refused
from configurator.services.visits import earnings, events, lifecycle, storage
from configurator.services.visits.state import State
from configurator.services.visits.transitions import Event, Kind
from configurator.services.workers import broker

MOST_AT_ONCE = 3  # in one store
OPENED_FOR_EACH_BOUGHT = 4
_WALK_SECONDS = 60  # at the usual pace
_LONGEST_STOP_SECONDS = 5
_PACES = (0.7, 1.5)
_MOST_SECONDS_AT_ONCE = 5  # after an outage it goes on from where it was, rather than leap to the end
_NUDGE = timedelta(seconds=0.8)
_MOST_LATE = 3
# When each thing happens, as a share of the usual walk.
_ARRIVALS, _GUESTS, _DEPARTURES, _SELL_OUT = (0.08, 0.16, 0.24), (0.2, 0.4), (0.45, 0.7), 0.3


@transaction.atomic
def simulate(publication: Publication, user: User | None) -> Visit:
    """Starts a visit of its own, so that no real one is disturbed."""
    if running().filter(store=publication.run.store_id).count() >= MOST_AT_ONCE:
        raise Refused(f"{MOST_AT_ONCE} simulations are running in this store. End one, or wait a minute.")
    codes = list(snapshots.tables_of(publication.run).shopper_positions)
    on_time = Random().sample(codes, len(codes) - min(len(codes) // 4, _MOST_LATE))
    return lifecycle.start(publication, user, inside=on_time, simulated=True)


def running() -> QuerySet[Visit]:
    return lifecycle.listed().filter(simulated=True, ended_at=None)


def nudge(visit: Visit) -> None:
    """Asks a worker to play the seconds that have passed. However many watch, one of them does."""
    now = timezone.now()
    if not (visit.simulated and visit.is_live and visit.nudged_at <= now - _NUDGE):
        return
    if Visit.objects.filter(pk=visit.pk, nudged_at=visit.nudged_at).update(nudged_at=now):
        broker.send(Visit.SIMULATE_TASK, visit.pk, Queue.LIVE)


def play(visit_id: int) -> None:
    with suppress(Http404), transaction.atomic():
        visit, state = storage.lock(visit_id)
        due = int((timezone.now() - visit.created_at).total_seconds())
        seconds = range(visit.seconds_played, min(due, visit.seconds_played + _MOST_SECONDS_AT_ONCE))
        if visit.is_live and seconds:
            Visit.objects.filter(pk=visit_id).update(seconds_played=seconds.stop)
            _play(visit, state, seconds)


def _play(visit: Visit, state: State, seconds: range) -> None:
    walk = min(_WALK_SECONDS, _LONGEST_STOP_SECONDS * len(state.tables.slots))
    if not visit.inside and seconds.start > walk * max(_GUESTS):
        lifecycle.end(visit, None)
        return
    steps = list(_steps(visit, state, seconds, walk))
    events.report(visit, *steps, *_shopping(Random(f"{visit.pk} buys {seconds.start}"), visit, state, steps))
    for event in _incidents(Random(f"{visit.pk} {seconds.start}"), state, seconds, walk):
        with suppress(Refused):  # no room for a joiner
            events.report(visit, event)


def _steps(visit: Visit, state: State, seconds: range, walk: int) -> Iterator[Event]:
    """Each shopper has a pace of their own, and leaves a step after the last slot."""
    slots = state.tables.slots
    for row, visitor in zip(state.tables.shoppers, state.visitors, strict=True):
        pace = Random(f"{visit.pk} {row.shopper}").uniform(*_PACES) * len(slots) / walk
        steps = math.ceil(pace * seconds.stop) - math.ceil(pace * seconds.start)
        if visitor.presence == "inside" and steps:
            name, ahead = (f"step {seconds.start} {row.shopper}", slots[visitor.reached : visitor.reached + steps])
            yield (
                Event(name, Kind.REACHED, row.shopper, ahead[-1].slot) if ahead else Event(name, Kind.LEFT, row.shopper)
            )


def _shopping(chance: Random, visit: Visit, state: State, steps: list[Event]) -> Iterator[Event]:
    """At the slots that these steps reach, shoppers buy just as the store's assumptions say."""
    tables = state.tables
    ends = {tables.shopper_positions[step.shopper]: tables.slot_positions[step.slot] for step in steps if step.slot}
    chances = earnings.purchase_chances(state, visit.store.conversion) if ends else np.empty(0)
    for shopper, last in ends.items():
        for slot in range(state.visitors[shopper].reached, last + 1):
            code, product = tables.shoppers[shopper].shopper, tables.catalog.codes[state.plan[shopper, slot, 0]]
            luck = chance.random()
            for kind, factor in ((Kind.OPENED, OPENED_FOR_EACH_BOUGHT), (Kind.BOUGHT, 1)):
                if luck < factor * chances[shopper, slot]:
                    yield Event(f"{kind} {code} {slot}", kind, code, product=product)


def _incidents(chance: Random, state: State, seconds: range, walk: int) -> Iterator[Event]:
    def due(*shares: float) -> list[int]:
        return [number for number, share in enumerate(shares, 1) if int(share * walk) in seconds]

    def those(presence: str) -> list[str]:
        return [code for code, at in state.tables.shopper_positions.items() if state.visitors[at].presence == presence]

    inside = those("inside")
    for number, late in zip(due(*_ARRIVALS), those("expected"), strict=False):
        yield Event(f"arrival {number}", Kind.JOINED, late)
    for number in due(*_GUESTS):
        friends = tuple(chance.sample(inside, min(2, len(inside))))
        yield Event(
            f"guest {number}", Kind.JOINED, f"made-up-{number}", name=f"Guest {number} (made up)", friends=friends
        )
    for number in due(*_DEPARTURES) if len(inside) > len(_DEPARTURES) else ():
        yield Event(f"departure {number}", Kind.LEFT, chance.choice(inside))
    ahead = state.plan[~state.history.behind][:, 0]
    if due(_SELL_OUT) and len(ahead):
        yield Event("sell-out", Kind.SOLD_OUT, product=state.tables.catalog.codes[np.bincount(ahead).argmax()])
