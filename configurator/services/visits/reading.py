"""A visit at one moment, opened for reading. Nothing here waits for a lock or a re-plan."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property, lru_cache

import numpy as np
from django.http import Http404

from configurator.charts.tags import ALONE, Tags, colour, letter, subgroup_tags
from configurator.models import Visit, VisitEvent
from configurator.services.reports.plans import Item, Person, people_in
from configurator.services.reports.shelves import Subgroup, signs_of
from configurator.services.setup import slot_geometry
from configurator.services.visits import storage
from configurator.services.visits.earnings import Earnings, expected_earnings
from configurator.services.visits.state import Presence, State, Waiver
from configurator.tables.rows import SlotRow
from solvers import EMPTY, Rule, live
from solvers.analysis import subgroups

_REASONS = {
    "sold_out": "it sold out",
    "already_seen": "they had seen it already",
    "full": "as many as may see it there already do",
    "other_rule": "another rule stands against it",
    "no_plan": "no plan was found that keeps it",
}


@dataclass(frozen=True)
class Stop:
    step: int  # from 1, in walking order
    slot: SlotRow
    reached: bool
    products: tuple[Item, ...]  # the primary view first
    sign: str  # that of its section


@dataclass(frozen=True)
class Shelf:
    shopper: Person
    presence: Presence
    version: int
    stops: tuple[Stop, ...]  # none for the slots that they were not there for


@dataclass(frozen=True)
class Whereabouts:
    shopper: Person
    presence: Presence
    version: int
    slot: str | None  # where they stand
    product: Item | None  # their primary view there
    subgroup: str  # its letter; blank if they see it alone
    colour: str
    seen: int  # how many slots
    nearest: int  # the slot that they stand at, left from or are on their way to, counted from 0


@dataclass(frozen=True)
class Notice:
    rule: str
    reason: str
    slot: str
    product: str
    shoppers: tuple[Person, ...]
    message: str


@dataclass(frozen=True, eq=False)
class OpenVisit:
    visit: Visit
    state: State

    @cached_property
    def people(self) -> list[Person]:
        return people_in(self.state.tables)

    @cached_property
    def tags(self) -> Tags:
        return _tags(self.state.plan.tobytes(), self.state.plan.shape)

    @cached_property
    def slot_coordinates(self) -> list[tuple[float, float]]:
        return slot_geometry.floor_positions(self.state.tables.slots)

    @cached_property
    def takings(self) -> Earnings:
        return expected_earnings(self.visit, self.state)

    @cached_property
    def whereabouts(self) -> list[Whereabouts]:
        return [self._whereabouts_of(shopper) for shopper in range(len(self.people))]

    @cached_property
    def notices(self) -> list[Notice]:
        """What has given way, with the shoppers for whom the same thing did taken together."""
        affected: dict[Waiver, list[Person]] = defaultdict(list)
        for waiver in self.state.waivers:
            affected[waiver._replace(shopper="")] += [self.person(waiver.shopper)] if waiver.shopper else []
        notices = []
        for (rule, reason, _, slot, product, limit), people in affected.items():
            who = _who(people)
            name = self.item(self.state.tables.catalog.positions[product]).name if product else ""
            message = {
                "pin": f"The pin of {name} at {slot} gave way for {who}: {_REASONS[reason]}.",
                "only": f"Slot {slot} may now show any category: too few products of its own are left.",
                "max_subgroup_changes": f"The cap on subgroup changes rose to {limit}: no plan was found within it.",
                "one_category_per_section": "Sections may now mix categories: too few products were left to fill them.",
                "max_per_family": "The cap on each family was lifted: too few products were left within it.",
                "walk": f"The walk ended early for {who}: too few products were left to fill it.",
            }[rule]
            notices.append(Notice(rule, reason, slot, product, tuple(people), message))
        return notices + self._unmet_minimums()

    def _unmet_minimums(self) -> list[Notice]:
        if not (self.people and any(row.rule == "at-least" for row in self.state.tables.rules)):
            return []
        affected: dict[tuple[Rule, int], list[Person]] = defaultdict(list)
        for rule, shopper, count in live.relaxed_minimums(self.state.problem):
            if self.state.visitors[shopper].presence == "inside":
                affected[rule, count].append(self.people[shopper])
        notices = []
        for (rule, count), people in affected.items():
            item = None if rule.product is None else self.item(rule.product)
            message = (
                f"The rule to show at least {rule.count:,} of {item.name if item else rule.category or rule.brand} "
                f"gave way for {_who(people)}: the walk and the stock that are left allow {count:,}."
            )
            notices.append(Notice("at-least", "no_plan", "", item.code if item else "", tuple(people), message))
        return notices

    def shelf(self, code: str) -> Shelf:
        shopper = self.position(code)
        visitor = self.state.visitors[shopper]
        signs = signs_of(self.state.tables, self.state.plan, shopper)
        stops = tuple(
            Stop(
                step,
                slot,
                step <= visitor.reached,
                tuple(self.item(view) for view in views if view != EMPTY),
                signs.get(slot.section, ""),
            )
            for step, (slot, views) in enumerate(
                zip(self.state.tables.slots, self.state.plan[shopper].tolist(), strict=True), 1
            )
            if views[0] != EMPTY
        )
        return Shelf(self.people[shopper], visitor.presence, visitor.version, stops)

    def subgroups_at(self, code: str) -> list[Subgroup]:
        """Who saw, sees or will see what at the slot, the largest subgroup first."""
        if (slot := self.state.tables.slot_positions.get(code)) is None:
            raise Http404("This visit has no such slot.")
        return [
            Subgroup(letter(tag), colour(tag), self.item(found.product), tuple(self.people[u] for u in found.shoppers))
            for found in subgroups(self.state.plan, slot)
            for tag in [int(self.tags[found.shoppers[0], slot])]
        ]

    def position(self, code: str) -> int:
        if code not in self.state.tables.shopper_positions:
            raise Http404("This visit has no such shopper. Report that they joined.")
        return self.state.tables.shopper_positions[code]

    def person(self, code: str) -> Person:
        return self.people[self.position(code)]

    def item(self, product: int) -> Item:
        return Item.of(self.state.tables.catalog.rows[product])

    def _whereabouts_of(self, shopper: int) -> Whereabouts:
        state, visitor, slot = self.state, self.state.visitors[shopper], self.state.current_slots.get(shopper)
        seen = int((state.plan[shopper, : visitor.reached, 0] != EMPTY).sum())
        tag = ALONE if slot is None else int(self.tags[shopper, slot])
        is_arriving = visitor.presence == "inside" and slot is None
        return Whereabouts(
            shopper=self.people[shopper],
            presence=visitor.presence,
            version=visitor.version,
            slot=None if slot is None else state.tables.slots[slot].slot,
            product=None if slot is None else self.item(state.plan[shopper, slot, 0]),
            subgroup=letter(tag),
            colour=colour(tag),
            seen=seen,
            nearest=min(visitor.reached, len(state.tables.slots) - 1) if is_arriving else max(visitor.reached - 1, 0),
        )


def open_visit(visit: Visit) -> OpenVisit:
    return OpenVisit(*storage.load(visit.pk))


@dataclass(frozen=True)
class LogEntry:
    at: datetime
    text: str


def event_log(opened: OpenVisit, most: int) -> list[LogEntry]:
    """The latest first."""
    tables = opened.state.tables
    frequent = (VisitEvent.Kind.REACHED, VisitEvent.Kind.OPENED)
    events = opened.visit.events.filter(outcome=VisitEvent.Outcome.APPLIED).exclude(kind__in=frequent)
    entries = []
    for event in events[:most]:
        name = opened.item(tables.catalog.positions[event.product]).name if event.product else ""
        if event.kind == VisitEvent.Kind.SOLD_OUT:
            entries.append(LogEntry(event.received_at, f"{name} sold out"))
        elif event.shopper in tables.shopper_positions:  # or else they joined after the visit was opened
            did = "returned" if (event.quantity or 1) < 0 else event.kind
            entries.append(LogEntry(event.received_at, f"{opened.person(event.shopper).name} {did} {name}".rstrip()))
    return entries


def _who(people: list[Person]) -> str:
    return people[0].name if len(people) == 1 else f"{len(people):,} shoppers"


@lru_cache(maxsize=8)
def _tags(plan: bytes, shape: tuple[int, ...]) -> Tags:
    return subgroup_tags(np.frombuffer(plan, dtype=np.int32).reshape(shape))
