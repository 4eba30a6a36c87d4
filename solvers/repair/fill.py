"""Fills open cells: greedily while some product fits, and by displacing other views when none does."""

import random
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from solvers.assortment import NONE, Flags
from solvers.errors import OutOfTime
from solvers.plan import EMPTY
from solvers.problem import Problem
from solvers.repair.draft import Draft, View
from solvers.result import Stop

Cell = tuple[int, int]  # shopper, slot
Party = Sequence[int]  # shoppers who must see one product together
PartyOf = Callable[[int, int], Party]  # of a shopper at a slot

_FAVOURITES = 3  # how many of a shopper's own best products compete with what their friends see
_MOST_TRIES = 150_000  # about a second
_TRIES_FOR_A_CELL = 40
_MOST_OPTIONS = 200  # products that a displacement chooses from
_FIRST_RANKS = 256  # most often the product is among these, and the rest of the catalog need not be sifted
_PATIENCE = 3000  # displacements in a row that may fail to bring the number of open cells to a new low


def _alone(shopper: int, _slot: int) -> Party:
    return (shopper,)


class Budget:
    """Ends a repair that gets nowhere. It counts the shoppers that products were tried for, so load cannot matter."""

    def __init__(self, problem: Problem, give_up: Stop | None = None) -> None:
        self.tries = _MOST_TRIES + _TRIES_FOR_A_CELL * len(problem.shoppers) * len(problem.slots)
        self._give_up = give_up

    def is_spent(self) -> bool:
        """Asked before each step that undoes earlier ones: plain filling ends soon enough by itself."""
        if self._give_up and self._give_up():
            raise OutOfTime
        return self.tries <= 0


class Filler:
    """With `apart`, friends who are not of one party are kept from sharing a product."""

    def __init__(self, draft: Draft, seed: int, budget: Budget, *, apart: bool = False) -> None:
        self.draft = draft
        self.problem = draft.problem
        self._apart = apart
        self.budget = budget
        self._random = random.Random(seed)
        self._rankings: dict[int, NDArray[np.intp]] = {}

    def fill(self, cells: Iterable[Cell], party_of: PartyOf = _alone) -> Cell | None:
        """Fills the cells in the order given. Returns the cell that it gave up on, if any.

        A displaced view reopens its cell, which is filled next. Taking the views that were displaced least often
        makes the chain spread like a breadth-first search for an augmenting path, and keeps it out of cycles.
        """
        waiting = dict.fromkeys(reversed(list(cells)))
        displaced: Counter[View] = Counter()
        emptied: Counter[Cell] = Counter()  # by shopper and section
        fewest, patience = len(waiting), _PATIENCE
        while waiting:
            (shopper, slot), _ = waiting.popitem()
            party = party_of(shopper, slot)
            if self.draft.common(party, slot) or self.seat(party, slot):
                continue
            if self.budget.is_spent():
                return shopper, slot
            section = int(self.draft.assortment.section_of[slot])
            emptied[shopper, section] += 1
            if section != NONE and emptied[shopper, section] % 2:  # its category may have run out, so begin it again
                for cell in self._empty_section(party, slot):
                    waiting.pop(cell, None)
                    waiting[cell] = None
                continue
            fewest, patience = (len(waiting), _PATIENCE) if len(waiting) < fewest else (fewest, patience - 1)
            cheapest = self._cheapest_displacement(party, slot, displaced) if patience else None
            if cheapest is None:
                return shopper, slot
            product, blockers = cheapest
            displaced.update(blockers)
            for view in blockers:
                self.draft.remove(*view)
                waiting[view[:2]] = None
            self._show(party, slot, product)
        return None

    def gather(self, cells: Iterable[Cell], party_of: PartyOf) -> None:
        """Seats the whole party of each of these cells together, where that displaces nothing else."""
        for party, slot in dict.fromkeys((tuple(party_of(*cell)), cell[1]) for cell in cells):
            self.seat(party, slot)

    def seat(self, party: Party, slot: int) -> bool:
        """Shows the party the best product that displaces nothing outside its own cells, if there is one."""
        cells = self.draft.cells
        nearby = {product for u in party for v in (u, *self.draft.neighbours[u]) for product in cells[v][slot]}
        suitable = self._suitable(party[0], slot) & self._open_to(party, slot)
        options = [
            c for c in sorted(nearby) if (suitable[c] or c in cells[party[0]][slot]) and self._is_free(party, slot, c)
        ]
        liked = islice(self._favourites(party[0], suitable), None if len(party) == 1 else _MOST_OPTIONS)
        others = (c for c in liked if c not in nearby and self._is_free(party, slot, c))
        options += islice(others, _FAVOURITES)
        if options:
            self._show(party, slot, max(options, key=lambda product: self._merit(party, slot, product)))
        return bool(options)

    def meet_minimums(self) -> Cell | None:
        """Fixes enough views for each at-least rule, and adds those that are missing. Other cells may be reopened.

        Returns the shopper and quota that it gave up on, if any.
        """
        draft, assortment = self.draft, self.draft.assortment
        for shopper, quota in sorted(
            np.argwhere(assortment.least).tolist(), key=lambda each: assortment.named[each[1]].sum()
        ):
            views = [(shopper, slot, c) for c, slot in draft.slot_of[shopper].items() if assortment.named[quota, c]]
            sure = [view for view in views if view in draft.fixed or draft.cells[shopper][view[1]][0] == view[2]]
            sure.sort(key=lambda view: (view not in draft.fixed, -self.problem.slot_weights[view[1]]))
            least = int(assortment.least[shopper, quota])
            draft.fixed.update(sure[:least])
            for _ in range(least - len(sure)):
                if not self._add_member(shopper, quota):
                    return shopper, quota
        return None

    def _add_member(self, shopper: int, quota: int) -> bool:
        """Shows one more of the quota's products where that displaces least, beside friends if it can."""
        draft, assortment, weights = self.draft, self.draft.assortment, self.problem.slot_weights
        fixed = [c for c, slot in draft.slot_of[shopper].items() if (shopper, slot, c) in draft.fixed]
        wanted = assortment.addable(shopper, fixed) & assortment.named[quota]
        options, deep_enough = [], {}
        for slot in range(draft.reached[shopper], len(weights)):
            if len(cell := draft.cells[shopper][slot]) > len(draft.movable(shopper, slot)):
                continue
            allowed = wanted & self.problem.allowed(shopper, slot)
            nearby = {c for v in draft.neighbours[shopper] for c in draft.cells[v][slot] if allowed[c]}
            key = assortment.section_of[slot], id(self.problem.allowed(shopper, slot))
            if key not in deep_enough:
                deep_enough[key] = self._deep_enough(shopper, slot, fixed)
            alike, deep = self._suitable(shopper, slot) & allowed, allowed & deep_enough[key]
            liked = (c for among in (alike, deep) for c in islice(self._favourites(shopper, among), _FAVOURITES))
            for product in sorted({*nearby, *liked}):
                blockers = [*self._blockers([shopper], slot, product, Counter()), *((shopper, slot, c) for c in cell)]
                if (alike[product] or deep[product]) and not any(
                    view is None or view in draft.fixed for view in blockers
                ):
                    views = list(dict.fromkeys(filter(None, blockers)))
                    cost = len(views), product not in nearby, weights[slot], -self._utility(shopper, slot, product)
                    options.append((cost, slot, product, views))
        if options:
            _, slot, product, views = min(options)
            for view in views:
                draft.remove(*view)
            draft.add(shopper, slot, product)
            draft.fixed.add((shopper, slot, product))
        return bool(options)

    def _empty_section(self, party: Party, slot: int) -> list[Cell]:
        """Returns its cells, the heaviest last."""
        views = [view for u in party for view in self.draft.section_views(u, slot) if view not in self.draft.fixed]
        for view in views:
            self.draft.remove(*view)
        slots = self.draft.assortment.slots_in[self.draft.assortment.section_of[slot]]
        cells = [(u, s) for s in slots for u in party if s >= self.draft.reached[u]]
        return sorted(cells, key=lambda cell: self.problem.slot_weights[cell[1]])

    def _suitable(self, shopper: int, slot: int) -> Flags:
        """What the rules allow, of the section's category, or in an empty section of any that could fill it."""
        draft, assortment = self.draft, self.draft.assortment
        allowed = self.problem.allowed(shopper, slot)
        if (section := int(assortment.section_of[slot])) == NONE:
            return allowed
        views = [view for view in draft.section_views(shopper, slot) if view[1] != slot or view in draft.fixed]
        category = assortment.category_of[views[0][2]] if views else assortment.continued.get((shopper, section))
        if category is None:
            return allowed & self._deep_enough(shopper, slot, list(draft.slot_of[shopper]))
        return allowed & (assortment.category_of == category)

    def _deep_enough(self, shopper: int, slot: int, seen: list[int]) -> Flags:
        """For each product, whether its category has enough left for the slot's section."""
        draft, assortment = self.draft, self.draft.assortment
        if (section := assortment.section_of[slot]) == NONE:
            return assortment.on_offer
        depths = assortment.depths(
            assortment.addable(shopper, seen) & self.problem.allowed(shopper, slot), seen, shopper
        )
        slots = [s for s in assortment.slots_in[section] if s >= draft.reached[shopper]]
        needed = sum(len(draft.cells[shopper][s]) == len(draft.movable(shopper, s)) for s in slots)
        return (depths >= needed)[assortment.category_of]

    def _open_to(self, party: Party, slot: int) -> Flags:
        """What the rules and the size caps let the whole party see."""
        if len(party) == 1:
            return self.problem.allowed(party[0], slot)
        masks = {id(mask): mask for mask in (self.problem.allowed(shopper, slot) for shopper in party)}
        return np.logical_and.reduce([*masks.values(), self.problem.size_caps >= len(party)])

    def _is_free(self, party: Party, slot: int, product: int) -> bool:
        return not any(True for _ in self._blockers(party, slot, product, Counter()))

    def _cheapest_displacement(
        self, party: Party, slot: int, displaced: Counter[View]
    ) -> tuple[int, list[View]] | None:
        allowed = np.flatnonzero(self._open_to(party, slot)).tolist()
        allowed = self._random.sample(allowed, _MOST_OPTIONS) if len(allowed) > _MOST_OPTIONS else allowed
        options = []
        for product in sorted({*allowed, *self.draft.cells[party[0]][slot]}):
            blockers = list(dict.fromkeys(self._blockers(party, slot, product, displaced)))
            views = [view for view in blockers if view and view not in self.draft.fixed]
            if len(views) == len(blockers):
                options.append((sum(1 + displaced[view] for view in views) + self._random.random(), product, views))
        return min(options)[1:] if options else None

    def _blockers(self, party: Party, slot: int, product: int, displaced: Counter[View]) -> Iterator[View | None]:
        """The views that stand in the way of showing the product to the party. None is one that cannot be moved."""
        draft = self.draft
        newcomers = [shopper for shopper in party if product not in draft.cells[shopper][slot]]
        self.budget.tries -= len(party)
        for shopper in newcomers:
            if product in draft.slot_of[shopper]:
                yield shopper, draft.slot_of[shopper][product], product
            full = len(draft.cells[shopper][slot]) == self.problem.settings.max_views
            closed = slot < draft.reached[shopper] or (full and not draft.movable(shopper, slot))
            if closed or not self.problem.allowed(shopper, slot)[product]:
                yield None
            if draft.assortment.applies and not closed:
                leaving = draft.movable(shopper, slot)[-1] if full else EMPTY
                for rivals in draft.rivals(shopper, slot, product, leaving):
                    yield min(rivals, key=lambda view: (view in draft.fixed, displaced[view]), default=None)
            if self._apart:
                yield from ((v, slot, product) for v in draft.company(shopper, slot, product) if v not in party)
        too_many = draft.audience[slot, product] + len(newcomers) - self.problem.size_caps[product]
        if too_many > 0:
            rivals = [
                (v, slot, product) for v, row in enumerate(draft.cells) if product in row[slot] and v not in party
            ]
            rivals.sort(key=lambda view: (view in draft.fixed, displaced[view]))
            yield from rivals[: int(too_many)] if too_many <= len(rivals) else [None]

    def _show(self, party: Party, slot: int, product: int) -> None:
        draft = self.draft
        for shopper in party:
            cell = draft.cells[shopper][slot]
            if product not in cell:
                for other in reversed(draft.movable(shopper, slot)):
                    if self._apart or len(cell) == self.problem.settings.max_views:
                        draft.remove(shopper, slot, other)
                draft.add(shopper, slot, product)

    def _merit(self, party: Party, slot: int, product: int) -> tuple[int, int, float]:
        """Staying under the change cap comes first, then disturbing few, then the pairwise utility."""
        draft = self.draft
        newcomers = [shopper for shopper in party if product not in draft.cells[shopper][slot]]
        excess = draft.excess + sum(draft.changes_added(shopper, slot, product) for shopper in newcomers)
        utility = sum(self._utility(shopper, slot, product) for shopper in newcomers)
        return -max(excess, 0), -len(newcomers), self.problem.values[product] * utility

    def _utility(self, shopper: int, slot: int, product: int) -> float:
        problem, social_weight = self.problem, self.problem.settings.social_weight
        social = sum(
            problem.social_utility(u, v, product)
            for friend in self.draft.company(shopper, slot, product)
            for u, v in ((shopper, friend), (friend, shopper))
            if v in problem.friends[u]
        )
        return (1 - social_weight) * problem.preference(shopper, product) + social_weight * social

    def _favourites(self, shopper: int, among: Flags) -> Iterator[int]:
        """Each of these products that the shopper has not seen, the most valuable first."""
        if shopper not in self._rankings:
            worth = self.problem.values * self.problem.preferences[[shopper]].toarray()[0]
            self._rankings[shopper] = np.argsort(-worth, kind="stable")
        ranking, seen = self._rankings[shopper], self.draft.slot_of[shopper]
        for ranks in (ranking[:_FIRST_RANKS], ranking[_FIRST_RANKS:]):
            yield from (product for product in ranks[among[ranks]].tolist() if product not in seen)
