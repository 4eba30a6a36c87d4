"""What friends gain from seeing a product at the same level, and how a size cap limits it."""

from collections.abc import Hashable

import numpy as np

from solvers.problem import Floats, Problem
from solvers.relaxation.nesting_terms import Nesting
from solvers.relaxation.objective import Objective
from solvers.relaxation.pairs import Pairs
from solvers.relaxation.pdhg import Solution
from solvers.relaxation.program import Formulation
from solvers.relaxation.sparse_tables import Flags, Integers

_NEGLIGIBLE = 0.01


def cap_can_bind(problem: Problem) -> bool:
    """Whether someone has more friends than could join them at some product."""
    caps = problem.size_caps[problem.size_caps >= 1]
    return bool(np.bincount(problem.pairs.ravel()).max(initial=0) > caps.min(initial=np.inf) - 1)


def add_pair_terms(
    formulation: Formulation, objective: Objective, pairs: Pairs, earlier: Solution, *, nests: bool
) -> None:
    """Friends gain at a level by min(x(u,c,l), x(v,c,l)), and under a size cap each has at most cap − 1 for company."""
    both_ways = pairs._replace(gains=pairs.gains.sum(axis=0, keepdims=True))
    company = objective.problem.size_caps[formulation.keys % len(objective.problem.products)] - 1
    nesting = Nesting(objective, formulation.keys, both_ways, earlier) if nests else None
    shared = np.full((len(objective.levels.weights), len(pairs.keys) if nests else 0), -1)
    for level, weight in enumerate(objective.levels.weights):
        here = both_ways.at_level(formulation.views[level], weight)
        ends = formulation.views[level][here.ends]
        if (crowded := _crowded(formulation, level, here, company, earlier)).any():
            ends = _limit_company(formulation, level, here, crowded, company)
        if nesting:
            among = np.searchsorted(pairs.keys, here.keys)
            some = nesting.involved[among]
            halves = _halves(formulation, ("shared", level), here.keys[some], ends[0, some], here.gains[0, some])
            ends[0, some] = shared[level, among[some]] = halves
        formulation.program.links.add(("meet", level), here.keys, first=ends[0], second=ends[1], weight=here.gains[0])
    if nesting:
        nesting.add_rows(formulation, objective, shared)


def _crowded(formulation: Formulation, level: int, pairs: Pairs, company: Floats, earlier: Solution) -> Flags:
    """The candidates who had too much company in the earlier solution, or were kept from it. Rows for all are slow."""
    crowded = np.bincount(pairs.ends.ravel(), minlength=len(company)) > company
    if crowded.any():
        seen = earlier.values.get(("view", level), formulation.keys)
        met = np.bincount(pairs.ends.ravel(), np.tile(seen[pairs.ends].min(axis=0), 2), len(seen))
        too_many = met > np.where(crowded, company, 0) * seen + _NEGLIGIBLE
        crowded &= too_many | (earlier.row_prices.get(("company", level), formulation.keys) > 0)
    return crowded


def _limit_company(formulation: Formulation, level: int, pairs: Pairs, crowded: Flags, company: Floats) -> Integers:
    """h(u,v,c,l) ≤ x(u,c,l) and Σv h(u,v,c,l) ≤ (cap(c) − 1) · x(u,c,l). Returns the links' ends, with h for x."""
    program, views, gains = formulation.program, formulation.views[level], pairs.gains[0]
    ends, rows = views[pairs.ends], np.full(len(views), -1)
    friends, stakes = (np.bincount(pairs.ends.ravel(), each, len(views))[crowded] for each in (None, np.tile(gains, 2)))
    rows[crowded] = program.rows.add(
        ("company", level), formulation.keys[crowded], limit=0.0, scale=stakes / friends / 3
    )
    program.row_entries.add(rows, views, -company)
    for side, candidates in enumerate(pairs.ends):
        here = crowded[candidates]
        halves = _halves(formulation, ("half", level, side), pairs.keys[here], views[candidates[here]], gains[here])
        ends[side, here] = halves
        program.row_entries.add(rows[candidates[here]], halves)
    return ends


def _halves(formulation: Formulation, family: Hashable, keys: Integers, ends: Integers, gains: Floats) -> Integers:
    """Variables that stand in for one end of their links, and are at most that end."""
    program = formulation.program
    halves = program.variables.add(family, keys, gain=0.0)
    within = program.rows.add(family, keys, limit=0.0, scale=gains)
    program.row_entries.add(within, halves)
    program.row_entries.add(within, ends, -1.0)
    return halves
