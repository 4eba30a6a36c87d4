"""Count rules, the family cap and sections that cannot be kept, whatever else a plan does."""

from collections import Counter, defaultdict
from collections.abc import Iterator

import numpy as np

from solvers.assortment import NONE, Assortment, Flags, assortment_of, fillable
from solvers.conflicts.presolve import Presolve
from solvers.wording import counted, listed, quota_in_words, rules_in_words


def assortment_conflicts(presolve: Presolve) -> list[str]:
    """Each conflict once, with all the shoppers for whom it holds."""
    problem, assortment = presolve.problem, assortment_of(presolve.problem)
    if not assortment.applies:
        return []
    alike = defaultdict(list)
    for shopper, (filters, used) in enumerate(zip(presolve.filters, presolve.used, strict=True)):
        limits = (
            each[shopper].tobytes() for each in (assortment.least, assortment.most, presolve.settled, presolve.ahead)
        )
        alike[tuple(filters), frozenset(used), *limits].append(shopper)
    affected = defaultdict[str, list[int]](list)
    for shoppers in alike.values():
        if presolve.ahead[shoppers[0]].any():
            for conflict in _Walk(presolve, assortment, shoppers[0]).conflicts():
                affected[conflict] += shoppers
    everyone = len(problem.shoppers) > 1 and len(problem.shoppers)
    return [
        f"For {'everyone' if len(shoppers) == everyone else listed(problem.shoppers[u] for u in shoppers)}, {conflict}"
        for conflict, shoppers in affected.items()
    ]


class _Walk:
    """One shopper's. The counts that it takes are the most that could be had, so that there is no false alarm."""

    def __init__(self, presolve: Presolve, assortment: Assortment, shopper: int) -> None:
        self.presolve, self.problem, self.assortment, self.shopper = presolve, presolve.problem, assortment, shopper
        self.used = sorted(presolve.used[shopper])
        self.open = np.flatnonzero(presolve.open[shopper]).tolist()
        self.counts = Counter(quota for product in self.used for quota in assortment.quotas_of(product))
        self.addable = assortment.addable(shopper, self.used)
        self.fillable = fillable(self.problem)
        self.ahead = np.flatnonzero(presolve.ahead[shopper]).tolist()

    def conflicts(self) -> list[str]:
        """The first kind that there is, since it tends to bring the others with it."""
        kinds = (self._overfull_pins, self._too_few_products, self._shallow_sections, self._unmet_minimums)
        return next(filter(None, (list(kind()) for kind in kinds)), [])

    def _overfull_pins(self) -> Iterator[str]:
        pins = [(rule, product) for rule, _, product, bound in self.presolve.pins if self.shopper in bound]
        for quota, count in self.counts.items():
            rules = [rule for rule, product in pins if quota in self.assortment.quotas_of(product)]
            if rules and count > self.assortment.most_of(self.shopper, quota):
                yield (
                    f"{rules_in_words(self.problem, rules)} would make {counted(count, 'product')} under "
                    f"{quota_in_words(self.problem, quota)}. Remove a pin or raise that limit."
                )

    def _too_few_products(self) -> Iterator[str]:
        most, limits = self._most_among(self._allowed(self.open))
        if most < len(self.open):
            yield (
                f"only {counted(most, 'product')} can be shown at {counted(len(self.open), 'slot')} under "
                f"{listed(limits)}. Add products, raise a limit or use fewer slots."
            )

    def _unmet_minimums(self) -> Iterator[str]:
        assortment, views = self.assortment, self.problem.settings.max_views
        places = len(self.open) + (views - 1) * len(self.ahead)
        missing = {
            quota: short
            for quota, least in enumerate(assortment.least[self.shopper].tolist())
            if (short := least - self.counts[quota]) > 0
        }
        for quota, short in missing.items():
            slots = self.open if views == 1 else self.ahead
            options = [
                self._allowed([s]) & self.fillable[assortment.section_of[s]] & assortment.named[quota] for s in slots
            ]
            slots = [slot for slot, products in zip(slots, options, strict=True) if products.any()]
            most, limits = self._most_among(np.any([np.zeros_like(self.addable), *options], axis=0))
            limits += ["that a category must fill a whole section"] * bool(assortment.slots_in)
            if (most := min(most, places, views * len(slots))) < short:
                yield (
                    f"{quota_in_words(self.problem, quota)} cannot hold: at most {most + self.counts[quota]:,} can be "
                    f"shown, given {listed(['the stock', 'the slots and their rules', *limits])}. "
                    "Lower its count, or add or restock products."
                )
                return
        disjoint: list[int] = []
        for quota in sorted(missing, key=missing.__getitem__, reverse=True):
            if not (assortment.named[disjoint] & assortment.named[quota] & self.addable).any():
                disjoint.append(quota)
        if (needed := sum(map(missing.__getitem__, disjoint))) > places:
            rules = rules_in_words(self.problem, [assortment.count_rules[quota] for quota in disjoint])
            yield f"{rules} need {needed:,} more products, with room for {places:,}. Lower a count or add slots."

    def _shallow_sections(self) -> Iterator[str]:
        assortment, sizes = self.assortment, []
        cap = f" and the cap of {assortment.family_cap} on each family" * bool(assortment.family_names)
        for name, slots in zip(assortment.section_names, assortment.slots_in, strict=True):
            if slots := [slot for slot in slots if slot in self.open]:
                sizes.append(len(slots))
                depths = assortment.depths(self._allowed(slots), self.used, self.shopper)
                for allowed in self._masks(slots):
                    depths *= np.bincount(assortment.category_of[allowed & self.addable], minlength=len(depths)) > 0
                if depths.max() < len(slots):
                    yield (
                        f"no one category can fill the {counted(len(slots), 'slot')} of the section {name}, given the "
                        f"stock, the rules{cap}. Split the section, merge categories, or allow mixed sections."
                    )
                    return
        depths = assortment.depths(self._allowed(self.open), self.used, self.shopper) if sizes else np.empty(0)
        for size in sorted(set(sizes)):
            if (most := int((depths // size).sum())) < (needed := sum(each >= size for each in sizes)):
                yield (
                    f"the categories can fill only {most:,} of the {needed:,} sections of {size:,} slots or more, "
                    f"given the stock, the rules{cap}. Use smaller sections, merge categories, or allow mixed sections."
                )
                return

    def _masks(self, slots: list[int]) -> list[Flags]:
        filters = self.presolve.filters[self.shopper]
        return [self.problem.allowed(self.shopper, slot) for slot in {filters[slot]: slot for slot in slots}.values()]

    def _allowed(self, slots: list[int]) -> Flags:
        return self.addable & np.any(self._masks(slots), axis=0)

    def _most_among(self, products: Flags) -> tuple[int, list[str]]:
        """No more of these can be added, and the limits that have a say in that."""
        assortment, rules = self.assortment, len(self.assortment.count_rules)
        rooms = assortment.most[self.shopper] - [self.counts[quota] for quota in range(rules)]
        most, limits = self._most_by_families(products), []
        outside, inside = products.copy(), 0
        for quota in np.flatnonzero(assortment.most[self.shopper] < len(products)).tolist():
            limits.append(quota_in_words(self.problem, quota))
            if self._most_by_families(outside & assortment.named[quota]) > (room := max(int(rooms[quota]), 0)):
                outside &= ~assortment.named[quota]
                inside += room
        limits += [f"the cap of {assortment.family_cap} on each family"] * bool(assortment.family_names)
        return min(most, inside + self._most_by_families(outside)), limits

    def _most_by_families(self, products: Flags) -> int:
        families = self.assortment.family_of[products]
        sizes = np.bincount(families[families != NONE], minlength=len(self.assortment.family_names))
        return int((families == NONE).sum() + np.minimum(sizes, self.assortment.family_room(self.used)).sum())
