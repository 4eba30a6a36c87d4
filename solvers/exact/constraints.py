"""One function for each family of constraints. Stock, hide and only need none: they leave variables out.

x(u,s,c) says that u sees c at s, and x₀(u,s,c) that it is the primary view. With one view they are the same.
"""

from collections import defaultdict
from itertools import pairwise

import numpy as np
from pulp import lpSum

from solvers.assortment import NONE, assortment_of
from solvers.constraints import change_allowance
from solvers.exact.program import Choices, Program, Truth


def one_primary_view(program: Program) -> None:
    """Σ_c x₀(u,s,c) = 1"""
    for choices in program.primary.values():
        program.require(lpSum(choices.values()) == 1)


def no_repeats(program: Program) -> None:
    """Σ_s x(u,s,c) ≤ 1"""
    sightings = defaultdict(list)
    for shopper, slot, product, x in program.views():
        if (shopper, slot) in program.primary:
            sightings[shopper, product].append(x)
    for variables in sightings.values():
        program.require(lpSum(variables) <= 1)


def group_views(program: Program) -> None:
    """Σ_c x(u,s,c) ≤ β, and x₀(u,s,c) ≤ x(u,s,c) ≤ x₀(u,s,c) + Σ x(v,s,c) over friends v in either direction"""
    most = program.problem.settings.max_views
    if most == 1:
        return
    for (shopper, slot), primary in program.primary.items():
        program.require(lpSum(program.sees[shopper, slot].values()) <= most)
        friends = [program.sees[friend, slot] for friend in program.linked[shopper]]
        for product, x in program.sees[shopper, slot].items():
            program.require(primary[product] <= x)
            program.require(x <= primary[product] + lpSum(sees[product] for sees in friends if product in sees))


def size_caps(program: Program) -> None:
    """Σ_u x(u,s,c) ≤ the subgroup size cap and c's capacity, less the places that history has taken"""
    ahead, taken = defaultdict(list), defaultdict[tuple[int, int], int](int)
    for shopper, slot, product, x in program.views():
        if (shopper, slot) in program.primary:
            ahead[slot, product].append(x)
        else:
            taken[slot, product] += 1
    for (slot, product), viewers in ahead.items():
        places = max(program.problem.size_caps[product] - taken[slot, product], 0)
        if places < len(viewers):
            program.require(lpSum(viewers) <= float(places))


def company_caps(program: Program) -> None:
    """Σ_v y(u,v,s,c) ≤ (cap − 1) · x(u,s,c). It follows from the size caps, but makes the relaxation far tighter."""
    for shopper, slot, product, x in program.views():
        others = float(max(program.problem.size_caps[product] - 1, 0))
        friends = [friend for friend in program.linked[shopper] if product in program.sees[friend, slot]]
        if (shopper, slot) in program.primary and others < len(friends):
            program.require(lpSum(program.both(shopper, friend, slot, product) for friend in friends) <= others * x)


def pins(program: Program) -> None:
    """x₀(u,s,c) = 1, which cannot hold where another rule has left the variable out"""
    for shopper, slot, product in program.problem.pins:
        if (shopper, slot) in program.primary:
            program.require(lpSum([program.primary[shopper, slot].get(product, 0)]) == 1)


def sections(program: Program) -> None:
    """Σ_g z(u,k,g) ≤ 1, and at each slot s of the section k, Σ x(u,s,c) over c in the category g ≤ β · z(u,k,g)"""
    assortment, pinned = assortment_of(program.problem), set(program.problem.pins)
    chosen: dict[tuple[int, int], Choices] = defaultdict(dict)
    for shopper, slot in program.primary:
        if (section := int(assortment.section_of[slot])) == NONE:
            continue
        categories, shown = chosen[shopper, section], defaultdict(list)
        for product, x in program.sees[shopper, slot].items():
            if (shopper, slot, product) not in pinned:
                shown[int(assortment.category_of[product])].append(x)
        for category, variables in shown.items():
            if assortment.continued.get((shopper, section), category) != category:
                program.require(lpSum(variables) <= 0)
                continue
            if category not in categories:
                categories[category] = program.variable()
            program.require(lpSum(variables) <= program.problem.settings.max_views * categories[category])
    for categories in filter(None, chosen.values()):
        program.require(lpSum(categories.values()) <= 1)


def quotas(program: Program) -> None:
    """least ≤ Σ x(u,s,c) over the quota's products and the whole walk ≤ most, or as many as history has shown"""
    assortment = assortment_of(program.problem)
    if not assortment.quotas:
        return
    ahead, past = defaultdict(list), defaultdict[tuple[int, int], int](int)
    for shopper, slot, product, x in program.views():
        for quota in assortment.quotas_of(product):
            if (shopper, slot) in program.primary:
                ahead[shopper, quota].append(x)
            else:
                past[shopper, quota] += 1
    for (shopper, quota), variables in ahead.items():
        if (room := max(assortment.most_of(shopper, quota) - past[shopper, quota], 0)) < len(variables):
            program.require(lpSum(variables) <= room)
    for shopper, quota in np.argwhere(assortment.least).tolist():
        program.require(lpSum(ahead[shopper, quota]) >= int(assortment.least[shopper, quota]) - past[shopper, quota])


def change_cap(program: Program) -> None:
    """Σ change(e,s) ≤ the cap, where change(e,s) ≥ share(e,s) − share(e,s+1) for each pair of friends e"""
    allowance = change_allowance(program.problem)
    if allowance is None:
        return
    changes = []
    for pair in program.problem.pairs.tolist():
        shares = [_share(program, pair, slot) for slot in range(len(program.problem.slots))]
        for slot, (before, now) in enumerate(pairwise(shares), start=1):
            if all(program.sees[shopper, slot] for shopper in pair):  # leaving the store is no change
                changes.append(program.variable())
                program.require(changes[-1] >= before - now)
    program.require(lpSum(changes) <= allowance)


def _share(program: Program, pair: list[int], slot: int) -> Truth:
    """y(e,s,c) ≤ share(e,s) ≤ Σ_c y(e,s,c): whether the two see some product in common"""
    first, second = pair
    common = [product for product in program.sees[first, slot] if product in program.sees[second, slot]]
    together = [program.both(first, second, slot, product) for product in common]
    if program.problem.settings.max_views == 1:
        return lpSum(together)
    share = program.variable()
    program.require(share <= lpSum(together))
    for y in together:
        program.require(y <= share)
    return share


CONSTRAINTS = (one_primary_view, no_repeats, group_views, size_caps, company_caps, pins, sections, quotas, change_cap)
