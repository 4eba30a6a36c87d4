"""Who sees what in a plan: everyone at a glance, one shopper's walk, or the subgroups at one slot."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import takewhile

import numpy as np

from configurator.charts.tags import colour, letter
from configurator.services.reports.plans import Item, OpenPlan, Person
from configurator.tables.problems.tables import ProblemTables
from configurator.tables.rows import SlotRow
from solvers import EMPTY, Plan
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
    sign: str  # that of its section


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
    signs = signs_of(opened.tables, opened.plan, shopper)

    def seen(slot: int, view: int, product: int) -> View:
        viewers = set(np.nonzero(opened.plan[:, slot] == product)[0].tolist()) - {shopper}
        with_them = tuple(opened.people[friend] for friend in sorted(viewers & friends))
        return View(view, opened.item(product), with_them, len(viewers - friends))

    def stop(slot: int, tag: int) -> Stop:
        views = tuple(seen(slot, *shown) for shown in enumerate(_products(opened, shopper, slot)))
        place = opened.tables.slots[slot]
        return Stop(slot + 1, place, views, letter(tag), colour(tag), signs.get(place.section, ""))

    return [stop(slot, tag) for slot, tag in enumerate(opened.tags[shopper].tolist())]


def signs_of(tables: ProblemTables, plan: Plan, shopper: int) -> dict[str, str]:
    """For each section, the narrowest category that holds all that the shopper sees there, pins aside, or else ""."""
    code = tables.shoppers[shopper].shopper
    pins = {(row.slot, row.product) for row in tables.rules if row.rule == "pin" and row.shopper in ("", code)}
    shown: dict[tuple[str, bool], list[list[str]]] = defaultdict(list)
    for slot, product in zip(tables.slots, plan[shopper, :, 0].tolist(), strict=True):
        if slot.section and product != EMPTY:
            row = tables.catalog.rows[product]
            shown[slot.section, (slot.slot, row.product) in pins].append(row.category.split(" > "))
    paths = {section: shown.get((section, False)) or shown[section, True] for section, _ in shown}
    return {section: _last_common_step(each) for section, each in paths.items()}


def subgroups_at(opened: OpenPlan, slot: int) -> list[Subgroup]:
    """The largest first."""
    return [
        Subgroup(letter(tag), colour(tag), opened.item(found.product), tuple(opened.people[u] for u in found.shoppers))
        for found in subgroups(opened.plan, slot)
        for tag in [int(opened.tags[found.shoppers[0], slot])]
    ]


def _last_common_step(paths: list[list[str]]) -> str:
    common = [steps[0] for steps in takewhile(lambda steps: len(set(steps)) == 1, zip(*paths, strict=False))]
    return common[-1] if common else ""


def _products(opened: OpenPlan, shopper: int, slot: int) -> list[int]:
    return [product for product in opened.plan[shopper, slot].tolist() if product != EMPTY]
