"""The constraints on a shopper's walk as a whole: one category to a section, the family cap, and count rules.

A *quota* is a set of products, with the least and the most of them that a shopper may see. Each count rule is one, and
so is each family that is larger than the cap.
"""

from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from solvers.plan import shown
from solvers.problem import Floats, Problem, numbered

NONE = -1  # no section, or no category yet

Flags = NDArray[np.bool_]
Numbers = NDArray[np.int64]


class Assortment:
    """In a live visit, what history has put out of reach gives way, so that the visit can go on."""

    def __init__(self, problem: Problem) -> None:
        shoppers, products = len(problem.shoppers), len(problem.products)
        sections = problem.sections if problem.settings.one_category_per_section else [""] * len(problem.slots)
        self.section_names, self.section_of = numbered(sections, blank=NONE)
        self.slots_in = [np.flatnonzero(self.section_of == each).tolist() for each in range(len(self.section_names))]
        self.category_names: list[str]
        self.category_of: Numbers
        self.category_names, self.category_of = problem.numbered_categories if self.slots_in else ([], np.empty(0, int))

        self.count_rules = list(dict.fromkeys(rule for rule in problem.rules if rule.count is not None))
        self.family_cap = problem.settings.max_per_family or 0
        self.family_names, self.family_of = _capped_families(problem)
        self.named = np.array([problem.named_by(rule) for rule in self.count_rules], dtype=bool).reshape(-1, products)
        self.least = np.zeros((shoppers, len(self.count_rules)), dtype=np.int64)
        self.most = np.full(self.least.shape, products)
        for quota, rule in enumerate(self.count_rules):
            limits = self.least if rule.kind == "at-least" else self.most
            limits[slice(None) if rule.shopper is None else rule.shopper, quota] = min(rule.count or 0, products + 1)

        self.quotas = len(self.count_rules) + len(self.family_names)
        self.applies = bool(self.slots_in or self.quotas)
        self.on_offer = (problem.stock > 0) & (problem.size_caps >= 1)
        self.continued: dict[tuple[int, int], int] = {}  # (shopper, section): the category that history began it with
        self.given_way: list[tuple[int, int]] = []  # (shopper, quota) whose least was lowered
        self._quotas_of: dict[int, tuple[int, ...]] = {}
        if problem.history is not None and (self.slots_in or self.least.any()):
            self._give_way(problem)

    def quotas_of(self, product: int) -> tuple[int, ...]:
        if product not in self._quotas_of:
            family = int(self.family_of[product])
            rules = np.flatnonzero(self.named[:, product]).tolist()
            self._quotas_of[product] = (*rules, len(self.count_rules) + family) if family != NONE else tuple(rules)
        return self._quotas_of[product]

    def most_of(self, shopper: int, quota: int) -> int:
        return int(self.most[shopper, quota]) if quota < len(self.count_rules) else self.family_cap

    def limits(self, shoppers: Numbers, quotas: Numbers) -> tuple[Numbers, Numbers]:
        """The least and the most, for shoppers and quotas that broadcast together."""
        columns = np.minimum(quotas, len(self.count_rules))
        least = np.pad(self.least, ((0, 0), (0, 1)))
        most = np.pad(self.most, ((0, 0), (0, 1)), constant_values=self.family_cap)
        return least[shoppers, columns], most[shoppers, columns]

    def members(self, products: NDArray[np.integer]) -> csr_array:
        """These products by quotas."""
        rules, ruled = np.nonzero(self.named[:, products])
        related = np.flatnonzero(self.family_of[products] != NONE)
        quotas = np.append(rules, len(self.count_rules) + self.family_of[products[related]])
        places = np.append(ruled, related), quotas
        return csr_array((np.ones(len(quotas), dtype=np.int64), places), shape=(len(products), self.quotas))

    def addable(self, shopper: int, seen: Sequence[int]) -> Flags:
        """The products that are unseen, and in no quota that is full."""
        addable, rules = self.on_offer.copy(), len(self.count_rules)
        addable[list(seen)] = False
        addable &= ~self.named[self.named[:, list(seen)].sum(axis=1) >= self.most[shopper]].any(axis=0)
        if self.quotas > rules:
            addable &= np.append(self.family_room(seen) > 0, True)[self.family_of]
        return addable

    def depths(self, products: Flags, seen: Sequence[int] = (), shopper: int | None = None) -> Floats:
        """For each category, no more of these products can be added to those seen, by the shopper or by anyone."""
        depths, most = (
            self._depths_by_family(products, seen),
            self.most.max(axis=0) if shopper is None else self.most[shopper],
        )
        for quota in np.flatnonzero(most < len(products)):
            room = max(most[quota] - self.named[quota, list(seen)].sum(), 0)
            depths = np.minimum(depths, room + self._depths_by_family(products & ~self.named[quota], seen))
        return depths

    def _depths_by_family(self, products: Flags, seen: Sequence[int]) -> Floats:
        categories, families, shelf_of = self._shelves
        room = np.append(self.family_room(seen), len(products))[families]
        sizes = np.minimum(np.bincount(shelf_of[products], minlength=len(room)), room)
        return np.bincount(categories, sizes, len(self.category_names)).astype(np.float64)

    @cached_property
    def _shelves(self) -> tuple[Numbers, Numbers, Numbers]:
        """The distinct pairs of a category and a family, and each product's."""
        width = len(self.family_names) + 1
        keys, shelf_of = np.unique(self.category_of * width + self.family_of + 1, return_inverse=True)
        return keys // width, keys % width - 1, shelf_of

    def family_room(self, seen: Sequence[int]) -> Numbers:
        families = self.family_of[list(seen)]
        return np.maximum(
            self.family_cap - np.bincount(families[families != NONE], minlength=len(self.family_names)), 0
        )

    def _give_way(self, problem: Problem) -> None:
        for shopper, walk in enumerate(_walks_so_far(problem)):
            ahead = [slot for slot in range(walk.reached, len(problem.slots)) if slot not in walk.pinned]
            for section, product in walk.last_in(self.section_of).items():
                left = [slot for slot in ahead if self.section_of[slot] == section]
                if walk.reached <= self.slots_in[section][-1] and self._lasts(problem, shopper, walk, product, left):
                    self.continued[shopper, section] = int(self.category_of[product])
            chosen = {section: category for (each, section), category in self.continued.items() if each == shopper}
            for quota in np.flatnonzero(self.least[shopper]).tolist():
                reached = self._work_towards(problem, shopper, quota, walk.seen, ahead, chosen)
                if reached < self.least[shopper, quota]:
                    self.least[shopper, quota] = reached
                    self.given_way.append((shopper, quota))

    def _lasts(self, problem: Problem, shopper: int, walk: "_Walk", product: int, slots: list[int]) -> bool:
        """Whether the product's category has enough left for these slots."""
        seen, alike = list(walk.seen), self.category_of == self.category_of[product]
        for slot in slots:
            options = self.addable(shopper, seen) & alike & problem.allowed(shopper, slot)
            if not options.any():
                return False
            seen.append(int(options.argmax()))
        return True

    def _work_towards(
        self, problem: Problem, shopper: int, quota: int, seen: list[int], slots: list[int], chosen: dict[int, int]
    ) -> int:
        """Greedily puts the quota's products at open slots, which it takes off the list. Returns the count reached."""
        count = int(self.named[quota, seen].sum())
        for slot in list(slots):
            if count >= self.least[shopper, quota]:
                break
            addable, section = self.addable(shopper, seen) & problem.allowed(shopper, slot), int(self.section_of[slot])
            options = addable & self.named[quota]
            if section != NONE and options.any():
                if section not in chosen:
                    deep = self.depths(addable, seen, shopper) >= len(set(self.slots_in[section]).intersection(slots))
                    if not (offered := self.depths(options, seen) * deep).any():
                        continue
                    chosen[section] = int(offered.argmax())
                options &= self.category_of == chosen[section]
            if options.any():
                wanted = self.named[self.least[shopper] > 0].sum(axis=0)  # one product may serve several rules
                seen.append(int((options * wanted).argmax()))
                slots.remove(slot)
                count += 1
        return count


_ASSORTMENTS: WeakKeyDictionary[Problem, Assortment] = WeakKeyDictionary()


def assortment_of(problem: Problem) -> Assortment:
    if (assortment := _ASSORTMENTS.get(problem)) is None:
        assortment = _ASSORTMENTS[problem] = Assortment(problem)
    return assortment


def fillable(problem: Problem) -> Flags:
    """Sections by products, then a row for slots without one: false where no plan can have the product unpinned.

    That is where its category is too shallow to fill the section.
    """
    assortment = assortment_of(problem)
    rows = np.ones((len(assortment.slots_in) + 1, len(problem.products)), dtype=bool)
    if assortment.slots_in:
        depths = assortment.depths(assortment.on_offer)[assortment.category_of]
        ahead = np.ones((len(problem.shoppers), len(problem.slots)), dtype=bool)
        ahead = ahead if problem.history is None else ~problem.history.behind
        unpinned = ahead.copy()
        for shopper, slot, _ in problem.pins:
            unpinned[shopper, slot] = False
        for section, slots in enumerate(assortment.slots_in):
            rows[section] = depths >= unpinned[ahead[:, slots].any(axis=1)][:, slots].sum(axis=1).min(
                initial=len(slots)
            )
    return rows


def _capped_families(problem: Problem) -> tuple[list[str], Numbers]:
    cap = problem.settings.max_per_family
    if cap is None:
        return [], np.full(len(problem.products), NONE)
    sizes = Counter(problem.families)
    return numbered([family if sizes[family] > cap else "" for family in problem.families], blank=NONE)


class _Walk:
    """What history and the pins have settled of one shopper's walk."""

    def __init__(self, reached: int) -> None:
        self.reached = reached
        self.seen: list[int] = []
        self.pinned: set[int] = set()  # slots ahead
        self.chosen: list[tuple[int, int]] = []  # the slot and product of each past view that was not pinned

    def last_in(self, section_of: Numbers) -> dict[int, int]:
        return {int(section_of[slot]): product for slot, product in self.chosen if section_of[slot] != NONE}


def _walks_so_far(problem: Problem) -> list[_Walk]:
    assert problem.history is not None
    walks, pins = [_Walk(reached) for reached in problem.history.reached.tolist()], set(problem.pins)
    for shopper, slot, _, product in shown(problem.history.past):
        walks[shopper].seen.append(product)
        if (shopper, slot, product) not in pins:
            walks[shopper].chosen.append((slot, product))
    for shopper, slot, product in sorted(pins):
        if slot >= walks[shopper].reached:
            walks[shopper].seen.append(product)
            walks[shopper].pinned.add(slot)
    return walks


def ranks_within(groups: Numbers) -> Numbers:
    """For each entry, how many of its group come before it."""
    order = np.argsort(groups, kind="stable")
    ordered, ranks = groups[order], np.empty(len(groups), dtype=np.int64)
    firsts = np.flatnonzero(np.diff(ordered, prepend=ordered[:1] - 1))
    ranks[order] = np.arange(len(groups)) - np.repeat(firsts, np.diff(firsts, append=len(groups)))
    return ranks
