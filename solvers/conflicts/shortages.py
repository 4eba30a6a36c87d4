"""Too few products for a shopper's walk, or too few places for the shoppers at a slot.

Both ask whether demands can be matched to supplies. Where they cannot, Hall's theorem gives a set of demands that
outnumbers all that could serve it, and that set is what the message names.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, maximum_flow

from solvers.conflicts.presolve import Presolve
from solvers.rules import Rule
from solvers.wording import counted, listed, rules_in_words

Options = frozenset[int]  # the products that could fill a cell
Demands = Mapping[Options, list[int]]  # the slots of a walk, or the shoppers at a slot, by their options


def shortages(presolve: Presolve) -> list[str]:
    """The first kind of shortage that there is, since it tends to bring the others with it."""
    return list(_short_walks(presolve)) or list(_crowded_slots(presolve)) or list(_crowded_walk(presolve))


def _short_walks(presolve: Presolve) -> Iterator[str]:
    problem = presolve.problem
    alike = defaultdict(list)
    for shopper, (filters, used) in enumerate(zip(presolve.filters, presolve.used, strict=True)):
        slots = np.flatnonzero(presolve.open[shopper]).tolist()
        needed = len(slots) + len(used)
        tight = {cell for cell in set(filters) if len(presolve.pool(cell)) - len(cell.hidden_products) < needed}
        if cells := tuple((slot, filters[slot]) for slot in slots if filters[slot] in tight):
            alike[cells, frozenset(used)].append(shopper)

    short: dict[tuple[tuple[int, ...], int], list[int]] = defaultdict(list)
    for (cells, spent), shoppers in alike.items():
        demands = defaultdict(list)
        for slot, cell in cells:
            demands[presolve.pool(cell) - cell.hidden_products - spent].append(slot)
        slots, supply = _unmet(demands, lambda _: 1)
        if slots:
            short[tuple(slots), supply] += shoppers
    for (short_slots, supply), shoppers in short.items():
        names = listed(problem.slots[slot] for slot in short_slots)
        yield (
            f"Too few products for {_shoppers_in_words(presolve, shoppers)}: {counted(supply, 'product')} can be shown "
            f"at {counted(len(short_slots), 'slot')} ({names}), and each slot needs one that is seen nowhere else."
            f"{_causes(presolve, shoppers, short_slots)} Add or restock products, loosen a rule or use fewer slots."
        )


def _crowded_slots(presolve: Presolve) -> Iterator[str]:
    problem = presolve.problem
    if problem.size_caps[presolve.available].min(initial=np.inf) >= len(problem.shoppers):
        return
    crowded: dict[tuple[tuple[int, ...], int], list[int]] = defaultdict(list)
    for slot in range(len(problem.slots)):
        shoppers, places = _unseated(presolve, slot)
        if shoppers:
            crowded[tuple(shoppers), places].append(slot)
    for (unseated, places), slots in crowded.items():
        yield (
            f"Too few places at {listed(problem.slots[slot] for slot in slots)}: the products that can be shown there "
            f"have {counted(places, 'place')} for {counted(len(unseated), 'shopper')} "
            f"({_shoppers_in_words(presolve, unseated)}) under {_caps_in_words(presolve)}."
            f"{_causes(presolve, unseated, slots)} Raise a limit, allow more products or plan for fewer shoppers."
        )


def _unseated(presolve: Presolve, slot: int) -> tuple[list[int], int]:
    problem, taken = presolve.problem, presolve.taken[slot]
    waiting = np.flatnonzero(presolve.open[:, slot]).tolist()
    free = np.minimum(problem.size_caps, len(problem.shoppers)).astype(np.int64)
    free[list(taken)] = np.maximum(free[list(taken)] - list(taken.values()), 0)

    @cache
    def spare(pool: Options) -> int:
        """How many of the pool's products a shopper may lack and still find places for everyone."""
        places = np.sort(free[list(pool)]).cumsum()
        return int((places >= len(waiting)).sum()) - 1

    @cache
    def without(pool: Options, barred: Options) -> Options:
        return pool - barred

    demands = defaultdict(list)
    for shopper in waiting:
        cell, used = presolve.filters[shopper][slot], presolve.used[shopper]
        pool = presolve.pool(cell)
        if len(pool) - len(cell.hidden_products) - len(used) - len(taken) < len(waiting):
            barred = (pool & cell.hidden_products) | (pool & used)
            if len(barred) > spare(pool):
                demands[without(pool, barred)].append(shopper)
    return _unmet(demands, free.item)


def _crowded_walk(presolve: Presolve) -> Iterator[str]:
    """Over the walk a product serves each shopper once, and no more than its cap at each slot."""
    shoppers, slots = presolve.ahead.any(axis=1).sum(), presolve.ahead.any(axis=0).sum()
    if not slots:
        return
    places = np.minimum(presolve.problem.size_caps[presolve.available] * slots, shoppers).sum()
    if places < (cells := presolve.ahead.sum()):
        yield (
            f"Too few places over the walk: {counted(cells, 'view')} must be filled, and as nobody sees a product "
            f"twice, the products can fill {places:,.0f} under {_caps_in_words(presolve)}. "
            "Raise a limit or add products."
        )


def _unmet(demands: Demands, supply: Callable[[int], int]) -> tuple[list[int], int]:
    """Demands that outnumber the supply of all their options, and that supply. No demands if all can be met."""
    total = sum(map(len, demands.values()))
    if all(sum(map(supply, options)) >= total for options in demands):
        return [], 0
    products = {product: node for node, product in enumerate(set().union(*demands), start=len(demands))}
    source, sink = len(demands) + len(products), len(demands) + len(products) + 1
    edges = [(source, node, len(members)) for node, members in enumerate(demands.values())]
    edges += [(node, products[product], total + 1) for node, options in enumerate(demands) for product in options]
    edges += [(node, sink, supply(product)) for product, node in products.items()]
    tails, heads, capacities = np.array(edges, dtype=np.int32).T
    network = csr_array((capacities, (tails, heads)), shape=(sink + 1, sink + 1))
    residual = network - maximum_flow(network, source, sink).flow
    reached = set(breadth_first_order(residual > 0, source, return_predecessors=False).tolist())
    unmet = sorted(member for node, members in enumerate(demands.values()) if node in reached for member in members)
    return unmet, sum(supply(product) for product, node in products.items() if node in reached)


def _causes(presolve: Presolve, shoppers: Iterable[int], slots: Iterable[int]) -> str:
    """A sentence on what narrows the choice in these cells, or nothing where the catalog is simply small."""
    problem, named = presolve.problem, {None, *shoppers}
    where = {None, *slots}
    rules: list[Rule] = [rule for shopper in named for rule in presolve.own_rules[shopper] if rule.slot in where]
    rules += [rule for rule, _, _, bound in presolve.pins if not named.isdisjoint(bound)]
    order = {rule: position for position, rule in enumerate(problem.rules)}
    sold_out, closed = (problem.stock <= 0).sum(), (problem.size_caps < 1).sum()
    causes = {
        rules_in_words(problem, sorted(rules, key=lambda rule: (rule.kind != "only", order[rule]))): rules,
        f"{counted(sold_out, 'product')} out of stock": sold_out,
        f"{counted(closed, 'product')} of capacity 0": closed,
        "what has already been seen": problem.history is not None,
    }
    present = [cause for cause, applies in causes.items() if applies]
    return f" The choice is narrowed by {'; '.join(present)}." if present else ""


def _caps_in_words(presolve: Presolve) -> str:
    problem, cap = presolve.problem, presolve.problem.settings.max_subgroup_size
    limits = {
        f"the subgroup size cap of {cap}": cap is not None,
        "their capacities": (problem.capacities[presolve.available] < (cap or np.inf)).any(),
    }
    return listed(limit for limit, applies in limits.items() if applies)


def _shoppers_in_words(presolve: Presolve, shoppers: Iterable[int]) -> str:
    names = [presolve.problem.shoppers[shopper] for shopper in sorted(shoppers)]
    return "everyone" if len(names) == len(presolve.problem.shoppers) > 1 else listed(names)
