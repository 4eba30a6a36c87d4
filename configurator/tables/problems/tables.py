"""A whole problem as clean tables: what a problem folder holds, and what a run keeps as its snapshot."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from configurator.tables.catalog import CatalogTable
from configurator.tables.rows import FriendshipRow, GroupSocialRow, PlanRow, RuleRow, ShopperRow, SlotRow, SocialRow
from solvers import EMPTY, Plan, Problem, Rule, Settings, empty_plan, shown
from solvers.rules import covers


@dataclass(frozen=True, eq=False, kw_only=True)
class ProblemTables:
    """Rows refer to each other by identifier, and whoever builds this has checked that they all resolve."""

    catalog: CatalogTable
    slots: tuple[SlotRow, ...]
    shoppers: tuple[ShopperRow, ...]
    preferences: csr_array  # shoppers by products: too many to keep as rows
    friendships: tuple[FriendshipRow, ...] = ()
    social: tuple[SocialRow, ...] = ()
    group_social: tuple[GroupSocialRow, ...] = ()
    rules: tuple[RuleRow, ...] = ()
    settings: Settings = field(default_factory=Settings)
    day: date | None = None  # whose rules and sale prices these are, if they came from a store
    flat_categories: bool = False  # as in a version 1 snapshot: a rule on a category covers none beneath it

    @cached_property
    def shopper_positions(self) -> dict[str, int]:
        return {row.shopper: position for position, row in enumerate(self.shoppers)}

    @cached_property
    def slot_positions(self) -> dict[str, int]:
        return {row.slot: position for position, row in enumerate(self.slots)}

    @cached_property
    def problem(self) -> Problem:
        if self.flat_categories:
            return self.with_flat_names().problem
        shopper, slot, product = self.shopper_positions, self.slot_positions, self.catalog.positions
        return Problem(
            shoppers=[row.shopper for row in self.shoppers],
            products=self.catalog.codes,
            slots=[row.slot for row in self.slots],
            preferences=self.preferences,
            values=self.catalog.values,
            slot_weights=np.array([row.weight for row in self.slots]),
            categories=self.catalog.categories,
            families=self.catalog.families,
            brands=self.catalog.brands,
            sections=[row.section for row in self.slots],
            stock=self.catalog.stock,
            capacities=self.catalog.capacities,
            friendships={
                (shopper[row.shopper], shopper[row.friend]): 1.0 if row.strength is None else row.strength
                for row in self.friendships
            },
            social={
                (shopper[row.shopper], shopper[row.friend], product[row.product]): row.utility for row in self.social
            },
            group_social={
                (shopper[row.shopper], frozenset(map(shopper.__getitem__, row.friends)), product[row.product]): (
                    row.utility
                )
                for row in self.group_social
            },
            rules=[Rule(**row.fields(product=product, shopper=shopper, slot=slot)) for row in self.rules],
            settings=self.settings,
        )

    def with_flat_names(self) -> "ProblemTables":
        """Tables that need no `flat_categories`: where it matters, categories are spelled so that none has a parent."""
        ruled = {row.category for row in self.rules} if self.flat_categories else set()
        if not any(covers(one, other) and one != other for other in set(self.catalog.categories) for one in ruled):
            return replace(self, flat_categories=False)
        products = tuple(row._replace(category=row.category.replace(">", "›")) for row in self.catalog.rows)
        rules = tuple(row._replace(category=row.category.replace(">", "›")) for row in self.rules)
        return replace(self, catalog=CatalogTable(products), rules=rules, flat_categories=False)

    def plan_rows(self, plan: Plan) -> Iterator[PlanRow]:
        for shopper, slot, view, product in shown(plan):
            yield PlanRow(self.shoppers[shopper].shopper, self.slots[slot].slot, self.catalog.codes[product], view)

    def start_plan(self, rows: Iterable[PlanRow]) -> Plan:
        """An earlier plan laid over this problem. Whatever no longer exists is left out, so it may have gaps."""
        plan = empty_plan(len(self.shoppers), len(self.slots), self.settings.max_views)
        for row in sorted(rows, key=lambda row: row.view):
            shopper, slot = self.shopper_positions.get(row.shopper), self.slot_positions.get(row.slot)
            product = self.catalog.positions.get(row.product)
            if shopper is not None and slot is not None and product is not None and EMPTY in plan[shopper, slot]:
                plan[shopper, slot, np.argmax(plan[shopper, slot] == EMPTY)] = product
        return plan


def without_shopper(tables: ProblemTables, code: str) -> ProblemTables:
    others = [position for position, row in enumerate(tables.shoppers) if row.shopper != code]
    return replace(
        tables,
        shoppers=tuple(tables.shoppers[position] for position in others),
        preferences=tables.preferences[others],
        friendships=tuple(row for row in tables.friendships if code not in (row.shopper, row.friend)),
        social=tuple(row for row in tables.social if code not in (row.shopper, row.friend)),
        group_social=tuple(row for row in tables.group_social if code not in (row.shopper, *row.friends)),
        rules=tuple(row for row in tables.rules if row.shopper != code),
    )
