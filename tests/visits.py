"""Visits that tests drive by hand."""

from datetime import timedelta
from itertools import count

import numpy as np
from django.db.models import F
from django.utils import timezone

from configurator.models import Rule, Visit
from configurator.models.measuring import VisitRecord
from configurator.services import visits
from configurator.services.planning import publishing
from solvers import measuring
from tests.plans import WALKS, stored


class Driven:
    """A visit. Each event gets an id of its own, unless it is given one."""

    def __init__(self, visit):
        self.visit = visit
        self._ids = count()

    def report(self, kind, shopper="", slot="", id=None, **fields):
        event = visits.Event(id or f"event {next(self._ids)}", kind, shopper, slot, **fields)
        return visits.report(self.visit, event)[0]

    def sell_out(self, *products):
        for product in products:
            self.report("sold_out", product=product)

    @property
    def now(self):
        return visits.open_visit(self.visit)

    def walk(self, shopper):
        """As tests.plans writes one: "mug+lamp tent"."""
        return " ".join("+".join(item.code for item in stop.products) for stop in self.now.shelf(shopper).stops)

    def reached(self, shopper):
        return [stop.slot.slot for stop in self.now.shelf(shopper).stops if stop.reached]

    def given_way(self):
        return [(notice.rule, notice.reason) for notice in self.now.notices]


def started(group, walks=WALKS, *, inside=None, **settings):
    return Driven(visits.start(publishing.publish(stored(group, walks, **settings), None), None, inside=inside))


def add_rule(group, kind, *, product=None, slot=None, shopper=None, category=""):
    Rule.objects.create(
        catalog=group.catalog,
        kind=kind,
        category=category,
        product=product and group.catalog.products.get(code=product),
        slot=slot and group.layout.slots.get(code=slot),
        shopper=shopper and group.store.shoppers.get(code=shopper),
    )


def shopped(group, *events, walks=WALKS, days_ago=0, **settings):
    """An ended visit in which all walked to the end. Each event is its kind, shopper, product and perhaps quantity."""
    live = started(group, walks, **settings)
    Visit.objects.filter(pk=live.visit.pk).update(created_at=timezone.now() - timedelta(days=days_ago))
    for shopper in live.now.people:
        live.report("reached", shopper.code, live.now.state.tables.slots[-1].slot)
    for kind, shopper, product, *quantity in events:
        live.report(kind, shopper, product=product, quantity=next(iter(quantity), None))
    visits.end(live.visit, None)
    VisitRecord.objects.filter(visit=live.visit).update(ended_at=F("started_at"))
    return live


def seed_the_shuffles(monkeypatch):
    random, shuffle = np.random.default_rng(0), measuring.shuffle
    monkeypatch.setattr(measuring, "shuffle", lambda *given: shuffle(*given[:3], random, *given[4:]))
