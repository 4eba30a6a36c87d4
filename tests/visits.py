"""Visits that tests drive by hand."""

from itertools import count

from configurator.models import Rule
from configurator.services import visits
from configurator.services.planning import publishing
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
