"""Made-up shoppers who buy by known assumptions, for checking what is measured from them.

Each group is five friends with like tastes, who walk a plan from the solver. A shopper's true taste is partly their
friends', which the planner does not know, and some groups buy more than others.
"""

from dataclasses import replace
from itertools import permutations
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from scipy.sparse import csr_array

import solvers
from solvers import Floats, Plan, Problem
from solvers.measuring import Exposures, Utilities, shuffle, utilities

SIZE, SLOTS, PRODUCTS = 5, 30, 300
CONVERSION, FRIENDS_SHARE = 0.05, 0.4
WEIGHTS = np.tile([0.4, 0.8, 1.2, 2.0, 1.0, 0.6], SLOTS // 6)
_KEENNESS = 25  # the shape of a gamma distribution: groups differ by a fifth either way


class Planned(NamedTuple):
    problem: Problem
    plan: Plan


def planned_groups(count: int, random: Generator, method: str = "auto") -> list[Planned]:
    problems = (_group(random) for _ in range(count))
    return [Planned(each, solvers.solve(each, method=method, effort="quick", cores=1).plan) for each in problems]


def walks(groups: list[Planned], visits: int, share: float, random: Generator) -> Exposures:
    """The groups come in turn, and nobody has bought anything yet."""
    rows: list[Utilities] = []
    for visit in range(visits):
        problem, plan = groups[visit % len(groups)]
        rows += utilities(problem, *shuffle(problem, plan, share, random))
    columns = dict(zip(Utilities._fields, np.array(rows, dtype=float).T.copy(), strict=True))
    visit_of = np.arange(visits).repeat(SIZE * SLOTS)
    return Exposures(
        slot_names=[("", f"s{slot}") for slot in range(SLOTS)],
        visit=visit_of,
        group=visit_of % len(groups),
        slot=columns["slot"].astype(int),
        shuffled=columns["shuffled"] > 0,
        bought=np.zeros(len(rows)),
        **{name: columns[name] for name in ("preference", "social", "planned_social", "friends_preference")},
    )


def with_purchases(seen: Exposures, social_weight: float, random: Generator) -> Exposures:
    taste = seen.preference + (1 - social_weight) * FRIENDS_SHARE * (seen.friends_preference - seen.preference)
    utility = taste + social_weight * (seen.social - seen.preference)
    chances = CONVERSION * WEIGHTS[seen.slot] * utility * keenness(seen.group.max() + 1, random)[seen.group]
    return replace(seen, bought=(random.random(len(chances)) < chances).astype(float))


def keenness(groups: int, random: Generator) -> Floats:
    return random.gamma(_KEENNESS, 1 / _KEENNESS, groups)


def _group(random: Generator) -> Problem:
    tastes = (0.3 * random.random(PRODUCTS) + 0.7 * random.random((SIZE, PRODUCTS))) ** 3
    return Problem(
        shoppers=[f"u{shopper}" for shopper in range(SIZE)],
        products=[f"p{product}" for product in range(PRODUCTS)],
        slots=[f"s{slot}" for slot in range(SLOTS)],
        preferences=csr_array(tastes / tastes.max(axis=1, keepdims=True)),
        values=random.lognormal(np.log(12), 0.5, PRODUCTS),
        slot_weights=WEIGHTS,
        friendships={pair: random.uniform(0.1, 0.5) for pair in permutations(range(SIZE), 2)},
    )
