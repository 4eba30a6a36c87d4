"""A visit at one moment, as a value. No database."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np

from configurator.services.setup.stores import SHELF_LIMITS
from configurator.tables.problems.tables import ProblemTables
from solvers import EMPTY, History, Plan, Problem, Rule, Settings
from solvers.measuring import Swap, intact

Presence = Literal["expected", "inside", "left"]


class Visitor(NamedTuple):
    """One shopper of a visit, and where they are. It is stored as a list, so new fields go last."""

    presence: Presence = "expected"
    reached: int = 0  # how many slots of the walk lie behind them, the one they stand at included
    since: float | None = None  # when they last joined or left, by the client's clock
    version: int = 0  # of their shelf
    pending_friends: tuple[str, ...] = ()  # friends whom they named, and who have not come yet
    unseen_views: tuple[tuple[int, ...], ...] = ()  # those ahead when they left; a late step may still claim some


class Waiver(NamedTuple):
    """Something that gave way, so that the visit could go on."""

    rule: Literal["pin", "only", "max_subgroup_changes", "walk", "one_category_per_section", "max_per_family"]
    reason: Literal["sold_out", "already_seen", "full", "other_rule", "no_plan"]
    shopper: str = ""
    slot: str = ""
    product: str = ""
    limit: int | None = None  # the cap on subgroup changes from now on


@dataclass(frozen=True, eq=False, kw_only=True)
class State:
    """`visitors` and the rows of `plan` follow `tables.shoppers`. One who is not inside has no views ahead."""

    tables: ProblemTables
    plan: Plan
    visitors: tuple[Visitor, ...]
    sold_out: tuple[str, ...] = ()
    waivers: tuple[Waiver, ...] = ()
    offered: tuple[tuple[str, str, str], ...] = ()  # the teleports handed out: shopper, friend and product
    swaps: tuple[tuple[Any, ...], ...] = ()  # of shuffled cells: each a `Swap`, with its shopper's code

    @cached_property
    def history(self) -> History:
        slots = len(self.tables.slots)
        reached = [visitor.reached if visitor.presence == "inside" else slots for visitor in self.visitors]
        return History(self.plan, np.array(reached, dtype=np.int64))

    @cached_property
    def problem(self) -> Problem:
        """What binds the slots ahead: the published problem, less what has sold out or given way."""
        published = self.tables.problem
        stock = published.stock.copy()
        stock[[self.tables.catalog.positions[code] for code in self.sold_out]] = 0
        caps = [published.settings.max_subgroup_changes, *(w.limit for w in self.waivers if w.limit is not None)]
        lifted: dict[str, Any] = {w.rule: getattr(Settings(), w.rule) for w in self.waivers if w.rule in SHELF_LIMITS}
        settings = replace(published.settings, max_subgroup_changes=caps[-1], **lifted)
        return replace(published, stock=stock, settings=settings, rules=list(self._rules()), history=self.history)

    @cached_property
    def current_slots(self) -> dict[int, int]:
        """The slot of each shopper who is inside and has got to one."""
        return {
            shopper: visitor.reached - 1
            for shopper, visitor in enumerate(self.visitors)
            if visitor.presence == "inside" and visitor.reached and self.plan[shopper, visitor.reached - 1, 0] != EMPTY
        }

    @cached_property
    def intact_swaps(self) -> list[Swap]:
        return intact(self.plan, (Swap(self.tables.shopper_positions[code], *rest) for code, *rest in self.swaps))

    def with_swaps(self, plan: Plan, swaps: Iterable[Swap]) -> State:
        coded = tuple((self.tables.shoppers[shopper].shopper, *rest) for shopper, *rest in swaps)
        return replace(self, plan=plan, swaps=coded)

    def with_visitor(self, shopper: int, **changes: Any) -> State:
        visitor = self.visitors[shopper]._replace(**changes)
        return replace(self, visitors=(*self.visitors[:shopper], visitor, *self.visitors[shopper + 1 :]))

    def with_walks_ended(self, *shoppers: int) -> State:
        """They keep what they have seen, and give up the rest."""
        plan, visitors = self.plan.copy(), list(self.visitors)
        for shopper in shoppers:
            plan[shopper, visitors[shopper].reached :] = EMPTY
            visitors[shopper] = visitors[shopper]._replace(presence="left")
        return replace(self, plan=plan, visitors=tuple(visitors))

    def waiving(self, *waivers: Waiver) -> State:
        return replace(self, waivers=self.waivers + waivers) if waivers else self

    def _rules(self) -> Iterator[Rule]:
        shoppers, slots = self.tables.shopper_positions, self.tables.slot_positions
        unpinned = {(shoppers[w.shopper], slots[w.slot]) for w in self.waivers if w.rule == "pin"}
        unpinned_slots = {slot for _, slot in unpinned}
        opened = {slots[waiver.slot] for waiver in self.waivers if waiver.rule == "only"}
        for rule in self.tables.problem.rules:
            if rule.kind == "pin" and rule.slot in unpinned_slots:
                bound = shoppers.values() if rule.shopper is None else [rule.shopper]
                yield from (replace(rule, shopper=shopper) for shopper in bound if (shopper, rule.slot) not in unpinned)
            elif rule.kind == "only" and opened:
                places = slots.values() if rule.slot is None else [rule.slot]
                yield from (replace(rule, slot=slot) for slot in places if slot not in opened)
            else:
                yield rule
