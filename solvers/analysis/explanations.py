"""Why a shopper sees a product at a slot, and what else could stand there."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from solvers.assortment import NONE, assortment_of
from solvers.constraints import subgroup_changes
from solvers.plan import EMPTY, Plan
from solvers.problem import Problem
from solvers.score import together
from solvers.wording import listed, quota_in_words, rules_against, rules_in_words, size_cap_in_words

_MOST_RULED_OUT = (
    2  # alternatives that stock, a rule, the section or a quota forbids, so that they do not crowd out the others
)


@dataclass(frozen=True, kw_only=True)
class Company:
    """A friend, in either direction, who sees the same product. Amounts are in points of score."""

    friend: int
    slot: int  # where the friend sees it
    present: bool  # at the same slot; if not, they meet by teleport
    adds: float  # to the shopper's view; a group-wise utility is split in proportion to the pairwise ones
    gains: float  # what the friend would lose if the shopper did not see the product


@dataclass(frozen=True, kw_only=True)
class Alternative:
    product: int
    preference: float
    friends: tuple[int, ...]  # who see it at this slot
    change: float  # in the plan's score, if this view alone were replaced
    obstacles: tuple[str, ...]  # the constraints and rules that it would break


@dataclass(frozen=True, kw_only=True)
class Explanation:
    """`personal + social` is the view's term in the score. Shoppers, slots and products are positions."""

    shopper: int
    slot: int
    view: int
    product: int
    preference: float
    value: float
    slot_weight: float
    personal: float
    social: float
    friends_gain: float
    pinned: bool
    company: tuple[Company, ...]  # the most valuable first
    alternatives: tuple[Alternative, ...]  # the best first, among products that the shopper sees nowhere else


def explain(
    problem: Problem, plan: Plan, shopper: int, slot: int, view: int = 0, *, alternatives: int = 5
) -> Explanation | None:
    """None where the view is empty."""
    product = int(plan[shopper, slot, view])
    if product == EMPTY:
        return None
    cell = _Cell(problem, plan, shopper, slot, view)
    company = sorted(cell.company(product), key=lambda each: -(each.adds + each.gains))
    preference, value, weight = problem.preference(shopper, product), problem.values[product], cell.weights[slot]
    return Explanation(
        shopper=shopper,
        slot=slot,
        view=view,
        product=product,
        preference=preference,
        value=float(value),
        slot_weight=weight,
        personal=float(weight * value * (1 - problem.settings.social_weight) * preference),
        social=sum((each.adds for each in company), 0.0),
        friends_gain=sum((each.gains for each in company), 0.0),
        pinned=view == 0 and (shopper, slot, product) in problem.pins,
        company=tuple(company),
        alternatives=cell.alternatives(alternatives),
    )


class _Cell:
    """One view of a plan, with the rest of the plan held still."""

    def __init__(self, problem: Problem, plan: Plan, shopper: int, slot: int, view: int) -> None:
        self.problem, self.plan = problem, plan
        self.shopper, self.slot, self.view = shopper, slot, view
        self.product = int(plan[shopper, slot, view])
        self.weights: list[float] = problem.slot_weights.tolist()
        self.seen_at: dict[int, dict[int, int]] = {}  # product: {friend: slot}
        for friend in self._linked(shopper):
            for friend_slot, products in enumerate(plan[friend].tolist()):
                for product in products:
                    self.seen_at.setdefault(product, {})[friend] = friend_slot
        self.seen_at.pop(EMPTY, None)

    def company(self, product: int) -> Iterator[Company]:
        """The friends who would count if the shopper saw this product here."""
        problem, shopper = self.problem, self.shopper
        discount = problem.settings.teleport_discount
        worth = problem.settings.social_weight * float(problem.values[product])
        shares = self._shares(product)
        for friend, slot in self.seen_at.get(product, {}).items():
            if slot == self.slot:
                adds, gains = shares.get(friend, 0.0), self._gain_from_presence(friend, product)
            elif discount:
                adds = discount * self._pairwise(shopper, friend, product)
                gains = discount * self._pairwise(friend, shopper, product)
            else:
                continue
            adds, gains = worth * self.weights[self.slot] * adds, worth * self.weights[slot] * gains
            yield Company(friend=friend, slot=slot, present=slot == self.slot, adds=adds, gains=gains)

    def alternatives(self, count: int) -> tuple[Alternative, ...]:
        problem = self.problem
        preferences = problem.preferences[[self.shopper]].toarray()[0]
        brings = self.weights[self.slot] * problem.values * (1 - problem.settings.social_weight) * preferences
        for product in self.seen_at:
            brings[product] += sum(each.adds + each.gains for each in self.company(product))
        ranked = np.argsort(-brings, kind="stable")
        ranked = ranked[~np.isin(ranked, self.plan[self.shopper])]
        allowed = (problem.allowed(self.shopper, self.slot) & self._suits_assortment())[ranked]
        return tuple(
            Alternative(
                product=product,
                preference=float(preferences[product]),
                friends=tuple(friend for friend, slot in self.seen_at.get(product, {}).items() if slot == self.slot),
                change=float(brings[product] - brings[self.product]),
                obstacles=tuple(self._obstacles(product)),
            )
            for product in ranked[allowed | (np.cumsum(~allowed) <= _MOST_RULED_OUT)][:count].tolist()
        )

    def _shares(self, product: int) -> dict[int, float]:
        """together(u, V, c), split among the friends V who are present."""
        present = self._present(self.shopper, product)
        pairwise = [self._pairwise(self.shopper, friend, product) for friend in present]
        weights = pairwise if abs(sum(pairwise)) > 1e-9 else [1.0] * len(present)
        total = together(self.problem, self.shopper, present, product)
        return {friend: total * weight / sum(weights) for friend, weight in zip(present, weights, strict=True)}

    def _gain_from_presence(self, friend: int, product: int) -> float:
        if self.shopper not in self.problem.friends[friend]:
            return 0.0
        others = [other for other in self._present(friend, product) if other != self.shopper]
        without = together(self.problem, friend, others, product)
        return together(self.problem, friend, [*others, self.shopper], product) - without

    def _obstacles(self, product: int) -> Iterator[str]:
        problem, shopper, slot = self.problem, self.shopper, self.slot
        if problem.history is not None and slot < problem.history.reached[shopper]:
            yield f"{problem.shoppers[shopper]} has already passed this slot."
            return
        rules = [rule for rule in problem.rules if rule.applies_to(shopper, slot)]
        pins = [rule for rule in rules if rule.kind == "pin" and self.view == 0]
        if broken := [*pins, *rules_against(problem, rules, product)]:
            yield f"It would break {rules_in_words(problem, broken)}."
        if problem.stock[product] <= 0:
            yield "It is out of stock."
        if (self.plan[:, slot] == product).sum() >= problem.size_caps[product]:
            yield f"It would exceed {size_cap_in_words(problem, product)}."
        yield from self._assortment_obstacles(product)
        changed = self.plan.copy()
        changed[shopper, slot, self.view] = product
        if stranded := [problem.shoppers[each] for each in self._stranded(changed)]:
            yield f"It would leave {listed(stranded)} with a group view that no friend shares."
        cap = problem.settings.max_subgroup_changes
        if cap is not None and subgroup_changes(problem, changed) > max(cap, subgroup_changes(problem, self.plan)):
            yield f"It would exceed the cap on subgroup changes ({cap})."

    def _suits_assortment(self) -> NDArray[np.bool_]:
        assortment = assortment_of(self.problem)
        suits = assortment.addable(self.shopper, self._rest_of_walk) | ~assortment.on_offer
        return suits if self._section_category == NONE else suits & (assortment.category_of == self._section_category)

    def _assortment_obstacles(self, product: int) -> Iterator[str]:
        problem, assortment = self.problem, assortment_of(self.problem)
        if self._section_category != NONE and assortment.category_of[product] != self._section_category:
            category = assortment.category_names[self._section_category] or "products without a category"
            yield f"The section {problem.sections[self.slot]} shows this shopper only {category}."
        counts = Counter(quota for each in [*self._rest_of_walk, product] for quota in assortment.quotas_of(each))
        joined, left = assortment.quotas_of(product), assortment.quotas_of(self.product)
        broken = [quota for quota in joined if counts[quota] > assortment.most_of(self.shopper, quota)]
        broken += [q for q, least in enumerate(assortment.least[self.shopper]) if q in left and counts[q] < least]
        for quota in broken:
            yield f"It would break {quota_in_words(problem, quota)}."

    @cached_property
    def _rest_of_walk(self) -> list[int]:
        return [each for each in self.plan[self.shopper].ravel().tolist() if each not in (EMPTY, self.product)]

    @cached_property
    def _section_category(self) -> int:
        """The category that the section's other views hold this one to, if any."""
        assortment, pins = assortment_of(self.problem), set(self.problem.pins)
        section = int(assortment.section_of[self.slot])
        if section == NONE or (self.shopper, self.slot, self.product) in pins:
            return NONE
        for slot in reversed(assortment.slots_in[section]):
            for product in self.plan[self.shopper, slot].tolist():
                if product not in (EMPTY, self.product) and (self.shopper, slot, product) not in pins:
                    return int(assortment.category_of[product])
        return NONE

    def _stranded(self, changed: Plan) -> Iterator[int]:
        """The shoppers who would have a group view here that none of their friends sees."""
        shelf, history = changed[:, self.slot], self.problem.history
        for shopper in [self.shopper, *self.seen_at.get(self.product, ())]:
            group_views = shelf[shopper, 1:][shelf[shopper, 1:] != EMPTY]
            ahead = history is None or self.slot >= history.reached[shopper]
            if ahead and group_views.size and not np.isin(group_views, shelf[self._linked(shopper)]).all():
                yield shopper

    def _present(self, shopper: int, product: int) -> list[int]:
        viewers = set(np.nonzero(self.plan[:, self.slot] == product)[0].tolist())
        return [friend for friend in self.problem.friends[shopper] if friend in viewers]

    def _pairwise(self, shopper: int, friend: int, product: int) -> float:
        is_friend = friend in self.problem.friends[shopper]
        return self.problem.social_utility(shopper, friend, product) if is_friend else 0.0

    def _linked(self, shopper: int) -> list[int]:
        pairs = self.problem.pairs
        return sorted(pairs[:, ::-1][pairs == shopper].tolist())
