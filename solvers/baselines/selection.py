"""A subgroup's products under sections and quotas, chosen greedily: the heaviest section first."""

from collections import Counter
from collections.abc import Callable, Iterator
from itertools import islice

import numpy as np

from solvers.assortment import NONE, assortment_of
from solvers.plan import EMPTY, Plan
from solvers.problem import Floats, Problem

Fits = Callable[[int, int], bool]  # whether the whole subgroup may see a product at a slot, by rules and size caps


class Selection:
    """`views` holds the members' pins and history."""

    def __init__(self, problem: Problem, subgroup: list[int], views: Plan, utility: Floats, fits: Fits) -> None:
        self._weights: list[float] = problem.slot_weights.tolist()
        self._assortment = assortment = assortment_of(problem)
        self._subgroup, self._fits = subgroup, fits
        self._taken = set(views[views != EMPTY].tolist())
        self._counts = Counter(quota for product in self._taken for quota in assortment.quotas_of(product))
        self._most = assortment.most[subgroup].min(axis=0).tolist()
        self._worth = self._with_required_first(utility)
        self._ranking = np.argsort(-self._worth, kind="stable")
        self._ranking = self._ranking[assortment.on_offer[self._ranking]]
        self._queues: dict[int, list[int]] = {}

    def choose(self, slots: list[int]) -> dict[int, int]:
        """By slot, for as many of these as it can fill. They come heaviest first."""
        assortment, chosen = self._assortment, dict[int, int]()
        sections = assortment.section_of[slots].tolist()
        parts = [[slot] for slot, section in zip(slots, sections, strict=True) if section == NONE]
        parts += [[s for s in slots if assortment.section_of[s] == each] for each in sorted(set(sections) - {NONE})]
        ranked = assortment.category_of[self._ranking] if assortment.slots_in else np.empty(0, dtype=np.int64)
        categories = ranked[np.sort(np.unique(ranked, return_index=True)[1])].tolist()
        for part in sorted(parts, key=lambda part: -sum(self._weights[slot] for slot in part) / len(part)):
            section = int(assortment.section_of[part[0]])
            begun = [assortment.continued[u, section] for u in self._subgroup if (u, section) in assortment.continued]
            products = self._best_fill(part, [NONE] if section == NONE else begun[:1] or categories)
            chosen |= dict(zip(part, products, strict=False))
            self._taken.update(products)
            self._counts.update(quota for product in products for quota in assortment.quotas_of(product))
        return chosen

    def _best_fill(self, slots: list[int], categories: list[int]) -> list[int]:
        """The categories come in the order of their best products, so the search can end early."""
        best: list[int] = []
        best_worth, weights = -np.inf, [self._weights[slot] for slot in slots]
        for category in categories:
            queue = self._queue(category)
            if queue and sum(weights) * self._worth[queue[0]] <= best_worth:
                break
            untaken = self._worth[list(islice((c for c in queue if c not in self._taken), len(slots)))]
            if len(untaken) < len(slots) or untaken @ weights <= best_worth:
                continue
            products = list(self._fill(slots, queue))
            worth = sum(self._weights[slot] * self._worth[c] for slot, c in zip(slots, products, strict=False))
            if len(products) == len(slots) and worth > best_worth:
                best, best_worth = products, worth
        return best

    def _fill(self, slots: list[int], queue: list[int]) -> Iterator[int]:
        counts, taken = self._counts.copy(), set(self._taken)
        for slot in slots:
            options = (c for c in queue if c not in taken and self._has_room(c, counts) and self._fits(slot, c))
            if (product := next(options, None)) is None:
                return
            taken.add(product)
            counts.update(self._assortment.quotas_of(product))
            yield product

    def _queue(self, category: int) -> list[int]:
        if category not in self._queues:
            among = slice(None) if category == NONE else self._assortment.category_of[self._ranking] == category
            self._queues[category] = self._ranking[among].tolist()
        return self._queues[category]

    def _has_room(self, product: int, counts: Counter[int]) -> bool:
        most, cap = self._most, self._assortment.family_cap
        return all(counts[q] < (most[q] if q < len(most) else cap) for q in self._assortment.quotas_of(product))

    def _with_required_first(self, utility: Floats) -> Floats:
        """The best products that meet the at-least rules are made worth more than any section of others."""
        assortment, worth, counts, taken = self._assortment, utility.copy(), self._counts.copy(), set(self._taken)
        premium = 100 * len(self._weights) * (np.abs(utility).max() or 1)
        for quota, least in enumerate(assortment.least[self._subgroup].max(axis=0).tolist()):
            members = np.flatnonzero(assortment.named[quota] & assortment.on_offer) if least else np.empty(0, int)
            for product in members[np.argsort(-utility[members], kind="stable")].tolist():
                if counts[quota] >= least:
                    break
                placeable = (self._fits(slot, product) for slot in range(len(self._weights)))
                if product not in taken and self._has_room(product, counts) and any(placeable):
                    worth[product] += premium
                    taken.add(product)
                    counts.update(assortment.quotas_of(product))
        return worth
