"""Fills open cells: greedily while some product fits, and by displacing other views when none does."""

import random
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice

import numpy as np

from solvers.errors import OutOfTime
from solvers.repair.draft import Draft, View
from solvers.result import Stop

Cell = tuple[int, int]  # shopper, slot
Party = Sequence[int]  # shoppers who must see one product together

_FAVOURITES = 3  # how many of a shopper's own best products compete with what their friends see
_PATIENCE = 3000  # displacements in a row that may fail to bring the number of open cells to a new low


def _alone(shopper: int, _slot: int) -> Party:
    return (shopper,)


class Filler:
    """With `apart`, friends who are not of one party are kept from sharing a product."""

    def __init__(self, draft: Draft, seed: int, *, apart: bool = False, give_up: Stop | None = None) -> None:
        self.draft = draft
        self.problem = draft.problem
        self._apart = apart
        self._give_up = give_up
        self._random = random.Random(seed)
        self._rankings: dict[int, list[int]] = {}

    def fill(self, cells: Iterable[Cell], party_of: Callable[[int, int], Party] = _alone) -> Cell | None:
        """Fills the cells in the order given. Returns the cell that it gave up on, if any.

        A displaced view reopens its cell, which is filled next. Taking the views that were displaced least often
        makes the chain spread like a breadth-first search for an augmenting path, and keeps it out of cycles.
        """
        waiting = dict.fromkeys(reversed(list(cells)))
        displaced: Counter[View] = Counter()
        fewest, patience = len(waiting), _PATIENCE
        while waiting:
            (shopper, slot), _ = waiting.popitem()
            party = party_of(shopper, slot)
            if self.draft.common(party, slot) or self.seat(party, slot):
                continue
            self.check_the_time()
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

    def seat(self, party: Party, slot: int) -> bool:
        """Shows the party the best product that displaces nothing outside its own cells, if there is one."""
        cells = self.draft.cells
        nearby = {product for u in party for v in (u, *self.draft.neighbours[u]) for product in cells[v][slot]}
        options = [product for product in sorted(nearby) if self._is_free(party, slot, product)]
        others = (c for c in self._favourites(party[0], slot) if c not in nearby and self._is_free(party, slot, c))
        options += islice(others, _FAVOURITES)
        if options:
            self._show(party, slot, max(options, key=lambda product: self._merit(party, slot, product)))
        return bool(options)

    def check_the_time(self) -> None:
        """Before each step that undoes earlier ones: plain filling ends soon enough by itself."""
        if self._give_up and self._give_up():
            raise OutOfTime

    def _is_free(self, party: Party, slot: int, product: int) -> bool:
        return not any(True for _ in self._blockers(party, slot, product, Counter()))

    def _cheapest_displacement(
        self, party: Party, slot: int, displaced: Counter[View]
    ) -> tuple[int, list[View]] | None:
        allowed = np.flatnonzero(self.problem.allowed(party[0], slot)).tolist()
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
        for shopper in newcomers:
            if product in draft.slot_of[shopper]:
                yield shopper, draft.slot_of[shopper][product], product
            full = len(draft.cells[shopper][slot]) == self.problem.settings.max_views
            closed = slot < draft.reached[shopper] or (full and not draft.movable(shopper, slot))
            if closed or not self.problem.allowed(shopper, slot)[product]:
                yield None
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

    def _favourites(self, shopper: int, slot: int) -> Iterator[int]:
        """Every product that the shopper may see at the slot and has not seen, the most valuable first."""
        if shopper not in self._rankings:
            worth = self.problem.values * self.problem.preferences[[shopper]].toarray()[0]
            self._rankings[shopper] = np.argsort(-worth, kind="stable").tolist()
        allowed, seen = self.problem.allowed(shopper, slot), self.draft.slot_of[shopper]
        return (product for product in self._rankings[shopper] if product not in seen and allowed[product])
