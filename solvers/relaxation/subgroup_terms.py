"""Under a small size cap, company is stated by whole subgroups: z(S,c,l) says that exactly S see c together.

Pairs let a shopper's friends bring their own friends, and count a crowd at its best factor. Subgroups do neither.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solvers.problem import Floats, Problem
from solvers.relaxation.arcs import best_factors
from solvers.relaxation.nesting_terms import Nesting
from solvers.relaxation.objective import Objective
from solvers.relaxation.pair_terms import cap_can_bind
from solvers.relaxation.pairs import pairs_of
from solvers.relaxation.pdhg import Solution
from solvers.relaxation.program import Formulation, Labelled
from solvers.relaxation.sparse_tables import Integers, look_up
from solvers.relaxation.subgroup_kernels import Meetings, Tolls

_MOST_SHOPPERS = 62  # a subgroup is the bits of one number
_LARGEST_CAP = 8
_FEW_SHOPPERS = 12  # up to here, subgroups of any size can be searched
_NEARLY_WORTH_IT = 0.9  # a subgroup that earns this share of what its members charge is kept


class Subgroups(NamedTuple):
    """Columns, with numbers that rise."""

    numbers: Integers
    products: Integers
    levels: Integers
    members: Integers
    worths: Floats

    def take(self, which: np.ndarray) -> "Subgroups":
        return Subgroups._make(column[which] for column in self)

    def memberships(self, problem: Problem) -> tuple[Integers, Integers]:
        """For each member of each subgroup: its position, and the member's key as a candidate."""
        columns, shoppers = np.nonzero(self.members[:, None] >> np.arange(len(problem.shoppers)) & 1)
        return columns, shoppers * len(problem.products) + self.products[columns]

    def values(self, solution: Solution) -> Floats:
        values = np.zeros(len(self.numbers))
        for level in np.unique(self.levels).tolist():
            values[self.levels == level] = solution.values.get(("subgroup", level), self.numbers[self.levels == level])
        return values


NO_SUBGROUPS = Subgroups._make([*np.empty((4, 0), dtype=np.int64), np.empty(0)])


def suits_subgroups(problem: Problem) -> bool:
    settings, shoppers = problem.settings, len(problem.shoppers)
    if shoppers > _MOST_SHOPPERS or problem.group_social or not problem.friendships:
        return False
    has_crowds, cap = len(set(settings.crowd_factors)) > 1, settings.max_subgroup_size or shoppers
    return (cap <= _LARGEST_CAP or shoppers <= _FEW_SHOPPERS) and (
        has_crowds or cap < shoppers or cap_can_bind(problem)
    )


def with_subgroups(objective: Objective) -> Objective:
    """Its arcs keep only what is earned by teleport. A fixed view may swell a crowd, so then no factor may rise."""
    problem, arcs, count = objective.problem, objective.arcs, len(objective.problem.shoppers)
    factors = np.array([problem.settings.crowd_factor(max(friends, 1)) for friends in range(count)])
    if len(objective.open_views.fixed):
        factors = np.maximum.accumulate(factors[::-1])[::-1]
    best = best_factors(problem)[:, None]
    shares = np.divide(factors, best, out=np.zeros((count, count)), where=best > 0).clip(max=1)
    meetings = Meetings(
        arcs=arcs,
        caps=np.minimum(problem.size_caps, count).astype(np.int64),
        named=np.array([sum(1 << friend for friend in friends) for friends in problem.friends], dtype=np.int64),
        rates=(shares - arcs.apart[:, None]).clip(0),
        falling=bool((np.diff(factors) <= 0).all()),
    )
    if arcs.apart.any():
        afar = arcs._replace(gains=arcs.gains * arcs.apart[arcs.viewers[arcs.friendships]], apart=np.ones(count))
    else:
        afar = arcs._replace(starts=np.zeros_like(arcs.starts), friendships=arcs.friendships[:0], gains=arcs.gains[:0])
    return replace(objective, arcs=afar, meetings=meetings)


def add_subgroup_terms(formulation: Formulation, objective: Objective, subgroups: Subgroups) -> None:
    """Σ z(S,c,l) over the subgroups S that u is in ≤ x(u,c,l)."""
    program = formulation.program
    for level, weight in enumerate(objective.levels.weights):
        here = subgroups.take(subgroups.levels == level)
        variables = program.variables.add(("subgroup", level), here.numbers, gain=weight * here.worths)
        columns, keys = here.memberships(objective.problem)
        keys, row_of = np.unique(keys, return_inverse=True)
        stakes = np.zeros(len(keys))
        np.maximum.at(stakes, row_of, (weight * here.worths / np.bitwise_count(here.members))[columns])
        rows = program.rows.add(("member", level), keys, limit=0.0, scale=0.5 * stakes)
        program.row_entries.add(rows[row_of], variables[columns])
        program.row_entries.add(rows, formulation.views[level, np.searchsorted(formulation.keys, keys)], -1.0)


def nest_subgroups(formulation: Formulation, objective: Objective, subgroups: Subgroups, earlier: Solution) -> None:
    """Σ z(S,c,l) over the subgroups that hold both friends ≤ h(u,v,c,l), which the change cap then limits."""
    assert objective.meetings is not None
    problem, program = objective.problem, formulation.program
    pairs = pairs_of(replace(objective, arcs=objective.meetings.arcs), formulation.keys)
    nesting = Nesting(objective, formulation.keys, pairs, earlier)
    involved, both = np.flatnonzero(nesting.involved), (1 << problem.pairs).sum(axis=1)
    shared = np.full((len(objective.levels.weights), len(pairs.keys)), -1)
    for level, weight in enumerate(objective.levels.weights):
        keys, scale = pairs.keys[involved], weight * pairs.gains.sum(axis=0)[involved]
        shared[level, involved] = program.variables.add(("shared", level), keys, gain=0.0)
        rows = program.rows.add(("shared", level), keys, limit=0.0, scale=0.5 * scale)
        program.row_entries.add(rows, shared[level, involved], -1.0)
        here = subgroups.take(subgroups.levels == level)
        columns, pair = np.nonzero(here.members[:, None] & both == both)
        held: Integers = (problem.pairs[pair] @ np.array([len(problem.shoppers), 1])) * len(
            problem.products
        ) + here.products[columns]
        program.row_entries.add(
            look_up(keys, rows, held, -1), program.variables.run(("subgroup", level)).start + columns
        )
    nesting.add_rows(formulation, objective, shared)


def tolls_of(objective: Objective, row_prices: Labelled) -> Tolls:
    """What the rows of `nest_subgroups` charge a pair in any subgroup, whether or not that is a column yet."""
    levels = range(len(objective.levels.weights))
    keys = row_prices.families.get(("shared", 0), (np.empty(0, dtype=np.int64),))[0]
    keys = keys if objective.meetings is not None else keys[:0]
    keys = keys[np.argsort(keys % len(objective.problem.products), kind="stable")]
    pairs, products = np.divmod(keys, len(objective.problem.products))
    return Tolls(
        np.searchsorted(products, np.arange(len(objective.problem.products) + 1)),
        *np.divmod(pairs, len(objective.problem.shoppers)),
        np.array([row_prices.get(("shared", level), keys) for level in levels]),
    )


def renewed(subgroups: Subgroups, found: Subgroups, solution: Solution, objective: Objective) -> Subgroups:
    """Those in use or nearly worth it, and the new ones among those found."""
    columns, keys = subgroups.memberships(objective.problem)
    costs = np.zeros(len(subgroups.numbers))
    for level in range(len(objective.levels.weights)):
        here = subgroups.levels[columns] == level
        costs += np.bincount(columns[here], solution.row_prices.get(("member", level), keys[here]), len(costs))
    is_near = objective.levels.weights[subgroups.levels] * subgroups.worths > _NEARLY_WORTH_IT * costs
    found = found._replace(numbers=found.numbers + subgroups.numbers.max(initial=-1) + 1)
    kept = subgroups.take(is_near | (subgroups.values(solution) > 1e-3))
    both = Subgroups._make(np.concatenate(columns) for columns in zip(kept, found, strict=True))
    order = np.lexsort((both.members, both.levels, both.products))
    is_first = np.diff(np.array([both.members, both.levels, both.products])[:, order], prepend=-1).any(axis=0)
    return both.take(np.sort(order[is_first]))
