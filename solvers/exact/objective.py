"""The score as a linear objective. Every helper variable is tied down from both sides, so any sign is right."""

from collections import defaultdict
from itertools import pairwise

from pulp import LpVariable, lpSum

from solvers.exact.program import Program


def add_score(program: Program) -> None:
    _personal(program)
    _company(program)
    _stated_groups(program)
    if program.problem.settings.teleport_discount:
        _teleport(program)


def _personal(program: Program) -> None:
    """weight(s) · value(c) · (1 − λ) · p(u,c) · x(u,s,c)"""
    problem = program.problem
    for shopper, slot, product, x in program.views():
        worth = problem.slot_weights[slot] * problem.values[product] * (1 - problem.settings.social_weight)
        program.gains[x] += worth * problem.preference(shopper, product)


def _company(program: Program) -> None:
    """weight(s) · value(c) · λ · crowd_factor(friends present) · Σ_v τ(u,v,c) · y(u,v,s,c)"""
    problem = program.problem
    for shopper, slot, product, x in program.views():
        worth = _social_worth(program, slot, product)
        friends = _could_join(program, shopper, slot, product)
        gains = {friend: worth * problem.social_utility(shopper, friend, product) for friend in friends}
        factors = problem.settings.crowd_factors[: len(friends)]
        if len(set(factors)) == 1:
            for friend in filter(gains.get, friends):
                program.gains[program.both(shopper, friend, slot, product)] += factors[0] * gains[friend]
        elif any(gains.values()):
            _crowd(program, x, {program.both(shopper, v, slot, product): gains[v] for v in friends}, factors)


def _crowd(program: Program, x: LpVariable, gains: dict[LpVariable, float], factors: tuple[float, ...]) -> None:
    """n(j) says that j friends are present (the last j: or more), and q(v,j) that v is one of them.

    Σ_j n(j) ≤ x,   q(v,j) ≤ n(j),   Σ_j q(v,j) = y(v),   Σ_v q(v,j) = j · n(j), or ≥ for the last j
    """
    sizes, parts = [], defaultdict(list)
    for size, factor in enumerate(factors, start=1):
        sizes.append(program.variable())
        for y, gain in gains.items():
            parts[y].append(q := program.variable())
            program.gains[q] += factor * gain
            program.require(q <= sizes[-1])
        surplus = lpSum(each[-1] for each in parts.values()) - size * sizes[-1]
        program.require(surplus == 0 if size < len(factors) else surplus >= 0)
    program.require(lpSum(sizes) <= x)
    for y, each in parts.items():
        program.require(lpSum(each) == y)


def _stated_groups(program: Program) -> None:
    """A stated utility replaces the pairwise one when u sees c with all of V and with no other friend."""
    problem = program.problem
    for (shopper, group, product), utility in problem.group_social.items():
        pairwise_sum = sum(problem.social_utility(shopper, friend, product) for friend in sorted(group))
        extra = utility - problem.settings.crowd_factor(len(group)) * pairwise_sum
        for slot in range(len(problem.slots)):
            friends = _could_join(program, shopper, slot, product)
            if product in program.sees[shopper, slot] and group.issubset(friends):
                sees = {each: program.sees[each, slot][product] for each in [shopper, *friends]}
                exactly = program.all_of(x if each == shopper or each in group else 1 - x for each, x in sees.items())
                program.gains[exactly] += _social_worth(program, slot, product) * extra


def _teleport(program: Program) -> None:
    """d · τ(u,v,c) at the weight of u's slot, if v sees c anywhere; less the same if v is present.

    A weight is the sum of the rises below it. So one z(u,v,c,w) for each distinct weight w says that v sees c,
    and u sees it at a slot of weight w or more.
    """
    problem, weights = program.problem, program.problem.slot_weights.tolist()
    walks: list[dict[int, dict[int, LpVariable]]] = [defaultdict(dict) for _ in problem.shoppers]
    for shopper, slot, product, x in program.views():
        walks[shopper][product][slot] = x
    for shopper, friend in problem.friendships:
        for product in sorted(walks[shopper].keys() & walks[friend].keys()):
            own, theirs = walks[shopper][product], walks[friend][product]
            gain = problem.settings.social_weight * problem.settings.teleport_discount * problem.values[product]
            gain *= problem.social_utility(shopper, friend, product)
            if not gain:
                continue
            for below, weight in pairwise(sorted({0.0, *(weights[slot] for slot in own)})):
                sees_high = lpSum(x for slot, x in own.items() if weights[slot] >= weight)
                program.gains[program.all_of([sees_high, lpSum(theirs.values())])] += (weight - below) * gain
            for slot in sorted(own.keys() & theirs.keys()):
                program.gains[program.both(shopper, friend, slot, product)] -= weights[slot] * gain


def _could_join(program: Program, shopper: int, slot: int, product: int) -> list[int]:
    return [friend for friend in program.problem.friends[shopper] if product in program.sees[friend, slot]]


def _social_worth(program: Program, slot: int, product: int) -> float:
    problem = program.problem
    return float(problem.slot_weights[slot] * problem.values[product] * problem.settings.social_weight)
