"""Who sees what in a plan: everyone at a glance, one shopper's walk, or the subgroups at one slot."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from configurator.charts.tags import colour, letter
from configurator.services.reports.plans import Item, OpenPlan, Person
from configurator.tables.rows import SlotRow
from solvers import EMPTY
from solvers.analysis import subgroups


@dataclass(frozen=True)
class Cell:
    slot: str
    product: Item
    group_views: int
    subgroup: str  # its letter, which follows it along the walk; blank for a shopper alone
    colour: str
    pinned: bool


@dataclass(frozen=True)
class View:
    view: int  # 0 is the primary view
    product: Item
    friends: tuple[Person, ...]  # who see it here too, in any view
    others: int  # how many more do, who are not the shopper's friends


@dataclass(frozen=True)
class Stop:
    """One slot of a shopper's walk."""

    step: int  # from 1, in walking order
    slot: SlotRow
    views: tuple[View, ...]
    subgroup: str
    colour: str


@dataclass(frozen=True)
class Subgroup:
    """A subgroup at one slot. One of a single shopper has no letter."""

    subgroup: str
    colour: str
    product: Item
    shoppers: tuple[Person, ...]


def grid(opened: OpenPlan, shoppers: Sequence[int], slots: Sequence[int]) -> list[tuple[Person, list[Cell]]]:
    """A window on the plan, by position."""
    pins = set(opened.tables.problem.pins)

    def cell(shopper: int, slot: int) -> Cell:
        primary, *more = _products(opened, shopper, slot)
        tag = int(opened.tags[shopper, slot])
        pinned = (shopper, slot, primary) in pins
        return Cell(opened.tables.slots[slot].slot, opened.item(primary), len(more), letter(tag), colour(tag), pinned)

    return [(opened.people[shopper], [cell(shopper, slot) for slot in slots]) for shopper in shoppers]


def walk_of(opened: OpenPlan, shopper_code: str) -> list[Stop]:
    shopper, pairs = opened.shopper_position(shopper_code), opened.tables.problem.pairs
    friends = set(pairs[:, ::-1][pairs == shopper].tolist())

    def seen(slot: int, view: int, product: int) -> View:
        viewers = set(np.nonzero(opened.plan[:, slot] == product)[0].tolist()) - {shopper}
        with_them = tuple(opened.people[friend] for friend in sorted(viewers & friends))
        return View(view, opened.item(product), with_them, len(viewers - friends))

    def stop(slot: int, tag: int) -> Stop:
        views = tuple(seen(slot, *shown) for shown in enumerate(_products(opened, shopper, slot)))
        return Stop(slot + 1, opened.tables.slots[slot], views, letter(tag), colour(tag))

    return [stop(slot, tag) for slot, tag in enumerate(opened.tags[shopper].tolist())]


def subgroups_at(opened: OpenPlan, slot: int) -> list[Subgroup]:
    """The largest first."""
    return [
        Subgroup(letter(tag), colour(tag), opened.item(found.product), tuple(opened.people[u] for u in found.shoppers))
        for found in subgroups(opened.plan, slot)
        for tag in [int(opened.tags[found.shoppers[0], slot])]
    ]


def _products(opened: OpenPlan, shopper: int, slot: int) -> list[int]:
    return [product for product in opened.plan[shopper, slot].tolist() if product != EMPTY]
