"""Pins that clash with each other, or with another rule or limit."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations

from solvers.conflicts.presolve import Presolve
from solvers.rules import Rule
from solvers.wording import counted, listed, rule_in_words, rules_against, rules_in_words, size_cap_in_words


def pin_conflicts(presolve: Presolve) -> Iterator[str]:
    yield from _clashes(presolve)
    for rule, slot, product, shoppers in presolve.pins:
        if shoppers:
            yield from _barred(presolve, rule, slot, product, shoppers)
    yield from _overfull(presolve)


def _clashes(presolve: Presolve) -> Iterator[str]:
    """Two products pinned at one slot, or one product at two, for the same shopper."""
    problem = presolve.problem
    for_all = [pin for pin in presolve.pins if pin[0].shopper is None]
    by_shopper = defaultdict(list)
    for pin in presolve.pins:
        by_shopper[pin[0].shopper].append(pin)
    pairs = [pair for pins in by_shopper.values() for pair in combinations(pins, 2)]
    pairs += [(common, own) for own in presolve.pins if own[0].shopper is not None for common in for_all]
    for (first, slot, product, shoppers), (second, other_slot, other_product, others) in pairs:
        if (slot == other_slot) != (product == other_product) and not set(shoppers).isdisjoint(others):
            reason = "a slot has one primary view" if slot == other_slot else "nobody sees a product twice"
            yield f"There is a clash between {rules_in_words(problem, [first, second])}: {reason}. Remove one of them."


def _barred(presolve: Presolve, pin: Rule, slot: int, product: int, shoppers: list[int]) -> Iterator[str]:
    problem = presolve.problem
    name, opening = problem.products[product], f"The rule {rule_in_words(problem, pin)} cannot hold"
    if problem.stock[product] <= 0:
        yield f"{opening}: {name} is out of stock. Restock it or remove the pin."
    if against := _rules_against(presolve, slot, product, shoppers):
        yield f"{opening}: {name} is kept out by {rules_in_words(problem, against)}. Remove the pin or lift that."
    seen = (presolve.past[shoppers] == product).any(axis=(1, 2))
    if seen.any():
        names = listed(problem.shoppers[shopper] for shopper, has in zip(shoppers, seen, strict=True) if has)
        yield f"{opening}: {name} has already been seen by {names}, and nobody sees a product twice. Remove the pin."


def _rules_against(presolve: Presolve, slot: int, product: int, shoppers: list[int]) -> list[Rule]:
    cells = {presolve.filters[shopper][slot]: shopper for shopper in shoppers}  # one shopper stands for their like
    return [
        rule
        for shopper in cells.values()
        if not presolve.problem.allowed(shopper, slot)[product]
        for rule in rules_against(presolve.problem, presolve.rules_at(shopper, slot), product)
    ]


def _overfull(presolve: Presolve) -> Iterator[str]:
    """More shoppers pinned to a product at a slot than may see it there."""
    problem = presolve.problem
    rules: dict[tuple[int, int], list[Rule]] = defaultdict(list)
    pinned: dict[tuple[int, int], set[int]] = defaultdict(set)
    for rule, slot, product, shoppers in presolve.pins:
        if shoppers and problem.size_caps[product] < len(problem.shoppers):
            rules[slot, product].append(rule)
            pinned[slot, product].update(shoppers)
    for (slot, product), viewers in pinned.items():
        size = len(viewers) + int((presolve.past[:, slot] == product).sum())
        if size > problem.size_caps[product]:
            yield (
                f"Under {rules_in_words(problem, rules[slot, product])}, {counted(size, 'shopper')} would see "
                f"{problem.products[product]} at {problem.slots[slot]}, above {size_cap_in_words(problem, product)}. "
                f"Raise that to {size:,} or pin it for fewer shoppers."
            )
