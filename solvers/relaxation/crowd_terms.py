"""Crowd factors that fall: a viewer counts few friends at a high rate or more at a lower one, but not both."""

import numpy as np

from solvers.problem import Floats, Problem
from solvers.relaxation.arcs import best_factors
from solvers.relaxation.objective import Objective
from solvers.relaxation.pairs import Pairs
from solvers.relaxation.program import Formulation

_MOST_VARIABLES = 1_000_000  # beyond this, every crowd counts at its best factor


def add_crowd_terms(formulation: Formulation, objective: Objective, pairs: Pairs, apart: Floats) -> Pairs:
    """Takes over the arcs of viewers whom a crowd could cost something. Returns what the others gain by meeting."""
    problem, meeting = objective.problem, pairs.gains * (1 - apart)
    factors, sizes = _crowds(problem)
    if len(sizes) == 1:
        return pairs._replace(gains=meeting)
    catalog, friends = len(problem.products), np.bincount(pairs.ends[meeting > 0], minlength=len(formulation.keys))
    stated = [viewer * catalog + product for viewer, _, product in problem.group_social]
    counted = (meeting > 0) & ((friends > sizes[0]) & ~np.isin(formulation.keys, stated))[pairs.ends]
    if counted.sum() * len(sizes) * len(objective.levels.weights) > _MOST_VARIABLES:
        return pairs._replace(gains=meeting)

    pair, side = np.nonzero(counted.T)
    ends = np.stack([pairs.ends[side, pair], pairs.ends[1 - side, pair]])
    best = best_factors(problem)[formulation.keys[ends[0]] // catalog]
    rates = np.maximum(np.minimum(factors[:, None] / best, 1) - apart[side, pair], 0)
    arcs = Pairs(2 * pairs.keys[pair] + side, ends, rates * pairs.gains[side, pair])
    company = problem.size_caps[formulation.keys % catalog] - 1
    for level, weight in enumerate(objective.levels.weights):
        _choose_crowd(formulation, level, arcs.at_level(formulation.views[level], weight), sizes, company)
    return pairs._replace(gains=np.where(counted, 0, meeting))


def _crowds(problem: Problem) -> tuple[Floats, Floats]:
    """Falling factors, and the most friends that each can be had with. Friends who add nothing may swell a crowd."""
    at_least = np.maximum.accumulate(problem.settings.crowd_factors[::-1])[::-1]
    drops = np.flatnonzero(np.diff(at_least))
    return np.append(at_least[drops], at_least[-1]), np.append(drops + 1, np.inf)


def _choose_crowd(formulation: Formulation, level: int, arcs: Pairs, sizes: Floats, company: Floats) -> None:
    """A view is divided among the crowds m, and each friend's view likewise: u gains by min(z(u,m), a(u,v,m)), with

    Σm z(u,m) ≤ x(u),   Σm a(u,v,m) ≤ x(v),   Σv a(u,v,m) ≤ size(m) · z(u,m).
    """
    program, views = formulation.program, formulation.views[level]
    viewers, viewer_of, friends = np.unique(arcs.ends[0], return_inverse=True, return_counts=True)
    keys, stakes = formulation.keys[viewers], np.bincount(viewer_of, arcs.gains[0], len(viewers))
    divided = program.rows.add(("divided", level), keys, limit=0.0, scale=stakes)
    lent = program.rows.add(("lent", level), arcs.keys, limit=0.0, scale=arcs.gains[0])
    program.row_entries.add(divided, views[viewers], -1.0)
    program.row_entries.add(lent, views[arcs.ends[1]], -1.0)
    for crowd, (size, gains) in enumerate(zip(sizes, arcs.gains, strict=True)):
        chosen = program.variables.add(("crowd", level, crowd), keys, gain=0.0)
        present = program.variables.add(("present", level, crowd), arcs.keys, gain=0.0)
        program.links.add(("crowd", level, crowd), arcs.keys, first=chosen[viewer_of], second=present, weight=gains)
        program.row_entries.add(divided, chosen)
        program.row_entries.add(lent, present)
        room, rows = np.minimum(size, company[viewers]), np.full(len(viewers), -1)
        tight = friends > room
        rows[tight] = program.rows.add(("crowd", level, crowd), keys[tight], limit=0.0, scale=(stakes / friends)[tight])
        program.row_entries.add(rows, chosen, -room)
        program.row_entries.add(rows[viewer_of], present)
