"""A plan under repair, with the bookkeeping that makes each question about it quick."""

from collections import Counter
from collections.abc import Iterable, Iterator

import numpy as np

from solvers.assortment import NONE, assortment_of
from solvers.constraints import change_allowance
from solvers.plan import EMPTY, Plan, shown
from solvers.problem import Problem

View = tuple[int, int, int]  # shopper, slot, product


class Draft:
    """Starts with the history. Views that are `fixed`, by it, a pin or an at-least rule, are never taken away."""

    def __init__(self, problem: Problem) -> None:
        shoppers, slots = len(problem.shoppers), len(problem.slots)
        self.problem = problem
        self.cells: list[list[list[int]]] = [[[] for _ in range(slots)] for _ in range(shoppers)]
        self.slot_of: list[dict[int, int]] = [{} for _ in range(shoppers)]
        self.audience: Counter[tuple[int, int]] = Counter()  # (slot, product): how many see it
        self.neighbours: list[list[int]] = [[] for _ in range(shoppers)]
        for first, second in problem.pairs.tolist():
            self.neighbours[first].append(second)
            self.neighbours[second].append(first)
        self.allowance = change_allowance(problem)
        self.changes = 0  # counted only under a cap. An open cell counts as sharing nothing
        self.fixed: set[View] = set()
        self.assortment = assortment_of(problem)
        self.counts: list[Counter[int]] = [Counter() for _ in range(shoppers)]  # by quota
        self._pins = set(problem.pins)
        self._journal: list[tuple[bool, View]] = []

        history = problem.history
        self.reached: list[int] = [0] * shoppers if history is None else history.reached.tolist()
        self._away: set[tuple[int, int]] = set()
        if history is not None:
            self._away = {(u, s) for u, s in np.argwhere(history.behind & (history.views[:, :, 0] == EMPTY)).tolist()}
            for shopper, slot, _, product in shown(history.past):
                self.add(shopper, slot, product)
                self.fixed.add((shopper, slot, product))

    @property
    def excess(self) -> int:
        """The subgroup changes beyond the cap: negative while there are some to spare."""
        return 0 if self.allowance is None else self.changes - self.allowance

    def ahead(self) -> list[tuple[int, int]]:
        slots = len(self.problem.slots)
        return [(shopper, slot) for shopper, first in enumerate(self.reached) for slot in range(first, slots)]

    def fits(self, shopper: int, slot: int, product: int) -> bool:
        """Whether the view can be added without taking another away."""
        return (
            slot >= self.reached[shopper]
            and product not in self.slot_of[shopper]
            and len(self.cells[shopper][slot]) < self.problem.settings.max_views
            and self.audience[slot, product] < self.problem.size_caps[product]
            and self.problem.allowed(shopper, slot)[product]
            and not (self.assortment.applies and any(True for _ in self.rivals(shopper, slot, product)))
        )

    def rivals(self, shopper: int, slot: int, product: int, leaving: int = EMPTY) -> Iterator[list[View]]:
        """Lists of the shopper's views, of which one each must go for the sake of the section and the quotas.

        An empty list is an obstacle that nothing removes. The product `leaving` counts as gone already.
        """
        assortment, seen = self.assortment, self.slot_of[shopper]
        if (section := assortment.section_of[slot]) != NONE and (shopper, slot, product) not in self._pins:
            category = assortment.category_of[product]
            if assortment.continued.get((shopper, section), category) != category:
                yield []
            for view in self.section_views(shopper, slot):
                if view[2] != leaving and assortment.category_of[view[2]] != category:
                    yield [view]
        for quota in () if product in seen else assortment.quotas_of(product):
            freed = leaving != EMPTY and quota in assortment.quotas_of(leaving)
            if (over := self.counts[shopper][quota] - freed - assortment.most_of(shopper, quota)) >= 0:
                members = (c for c in seen if c != leaving and quota in assortment.quotas_of(c))
                yield [] if over else [(shopper, seen[c], c) for c in members]

    def section_views(self, shopper: int, slot: int) -> list[View]:
        """The shopper's views ahead that must share a category with one at this slot."""
        section, first = self.assortment.section_of[slot], self.reached[shopper]
        slots = [] if section == NONE else self.assortment.slots_in[section]
        views = ((shopper, s, c) for s in slots if s >= first for c in self.cells[shopper][s])
        return [view for view in views if view not in self._pins]

    def add(self, shopper: int, slot: int, product: int) -> None:
        if self.allowance is not None:
            self.changes += self.changes_added(shopper, slot, product)
        self.cells[shopper][slot].append(product)
        self.slot_of[shopper][product] = slot
        self.audience[slot, product] += 1
        if self.assortment.quotas:
            self.counts[shopper].update(self.assortment.quotas_of(product))
        self._journal.append((True, (shopper, slot, product)))

    def remove(self, shopper: int, slot: int, product: int) -> None:
        self.cells[shopper][slot].remove(product)
        del self.slot_of[shopper][product]
        self.audience[slot, product] -= 1
        self.changes -= self.changes_added(shopper, slot, product)
        if self.assortment.quotas:
            self.counts[shopper].subtract(self.assortment.quotas_of(product))
        self._journal.append((False, (shopper, slot, product)))

    def begin(self) -> None:
        """Mark the state that `roll_back` returns to."""
        self._journal = []

    def roll_back(self) -> None:
        journal, self._journal = self._journal, []
        for added, view in reversed(journal):
            (self.remove if added else self.add)(*view)

    def movable(self, shopper: int, slot: int) -> list[int]:
        return [product for product in self.cells[shopper][slot] if (shopper, slot, product) not in self.fixed]

    def company(self, shopper: int, slot: int, product: int) -> list[int]:
        """The shopper's friends, in either direction, who see the product at the slot."""
        return [friend for friend in self.neighbours[shopper] if product in self.cells[friend][slot]]

    def common(self, party: Iterable[int], slot: int) -> set[int]:
        return set.intersection(*(set(self.cells[shopper][slot]) for shopper in party))

    def share(self, shopper: int, friend: int, slot: int) -> bool:
        return any(product in self.cells[friend][slot] for product in self.cells[shopper][slot])

    def apart_after(self, shopper: int, friend: int, slot: int) -> bool:
        """Whether both walk on to the next slot and share nothing there."""
        after = slot + 1
        ends = after == len(self.problem.slots) or (shopper, after) in self._away or (friend, after) in self._away
        return not ends and not self.share(shopper, friend, after)

    def changes_added(self, shopper: int, slot: int, product: int) -> int:
        """By how much a new view would raise the count of subgroup changes."""
        if self.allowance is None:
            return 0
        return sum(
            self.apart_after(shopper, friend, slot) - (slot > 0 and self.share(shopper, friend, slot - 1))
            for friend in self.company(shopper, slot, product)
            if not self.share(shopper, friend, slot)
        )

    def as_plan(self) -> Plan:
        views = self.problem.settings.max_views
        padding = [EMPTY] * views
        padded = [product for row in self.cells for cell in row for product in (cell + padding)[:views]]
        return np.array(padded, dtype=np.int32).reshape(len(self.cells), -1, views)
