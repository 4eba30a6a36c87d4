"""What a cap on subgroup changes implies. Friends who never part share an end of the walk, and such ends are nested.

So of two friends v and w of a shopper u, one is with u wherever the other is, unless one of the two pairs parts.
With a(u,v,w) for "u is somewhere with v and without w", p(e) for "the pair e parts", and h for what a pair shares:

    Σ h(u,v,c,l) − Σ x(w,c,l) ≤ a(u,v,w)   for each product c, over the levels down to any one
    a(u,v,w) + a(u,w,v) ≤ 1 + p(u,v) + p(u,w),   Σ p(e) ≤ the cap

Pricing "shares at s" against "shares at s + 1" is far weaker: an even mix of the slots satisfies it.
"""

import numpy as np

from solvers.problem import Problem
from solvers.relaxation.objective import Objective
from solvers.relaxation.pairs import Pairs
from solvers.relaxation.pdhg import Solution
from solvers.relaxation.program import Formulation
from solvers.relaxation.sparse_tables import Integers, look_up

_MOST_TRIPLES = 3000
_NEARLY_BROKEN = 0.05
_PRICE_SCALE = 0.3


def suits_nesting(problem: Problem) -> bool:
    """A cap that lets every other pair part implies nothing."""
    cap, friends = problem.settings.max_subgroup_changes, np.bincount(problem.pairs.ravel())
    if cap is None or problem.settings.max_views > 1 or problem.history is not None:
        return False
    return 2 * cap < len(problem.pairs) and 0 < (friends * (friends - 1)).sum() <= _MOST_TRIPLES


class Nesting:
    """Rows are added where the earlier solution comes near breaking them."""

    def __init__(self, objective: Objective, keys: Integers, pairs: Pairs, earlier: Solution) -> None:
        self._problem = problem = objective.problem
        self._pairs, self._earlier = pairs, earlier
        count, catalog, levels = len(problem.shoppers), len(problem.products), range(len(objective.levels.weights))
        self._own, self._other, self._third, self._mirror = _triples(problem)

        seen = np.array([earlier.values.get(("view", level), keys) for level in levels])
        shared = seen[:, pairs.ends].min(axis=1)
        shared = np.array(
            [np.minimum(row, earlier.values.get(("shared", n), pairs.keys, row)) for n, row in enumerate(shared)]
        )
        friendships, products = np.divmod(pairs.keys, catalog)
        friendships = np.searchsorted(problem.pairs @ [count, 1], friendships)
        was_held = np.any([earlier.row_prices.get(("shared", level), pairs.keys, -1) >= 0 for level in levels], axis=0)
        used = np.flatnonzero(
            ((shared.sum(axis=0) > 0.2) | was_held) & ~np.isin(products, objective.open_views.fixed[:, 2])
        )
        first, last = (np.searchsorted(self._own, friendships[used], side=side) for side in ("left", "right"))
        pair = np.repeat(used, last - first)
        triple = np.arange(len(pair)) + np.repeat(last - np.cumsum(last - first), last - first)
        order = np.argsort(triple * catalog + products[pair])
        self._pair, self._triple = pair[order], triple[order]
        self._keys = self._triple * catalog + products[self._pair]
        third_keys = self._third[self._triple] * catalog + products[self._pair]
        self._candidate = look_up(keys, np.arange(len(keys)), third_keys, -1)

        apart = earlier.values.get("apart", np.arange(len(self._own)), 0.5)[self._triple]
        lead = shared[:, self._pair] - np.pad(seen, ((0, 0), (0, 1)))[:, self._candidate]
        is_near = (np.cumsum(lead, axis=0) > apart - _NEARLY_BROKEN) & (lead > 0.02)
        self._entrants: Integers = np.unique(third_keys[is_near.any(axis=0) & (self._candidate < 0)])
        priced = np.array([earlier.row_prices.get(("nested", level), self._keys) > 0 for level in levels])
        self._wanted = (is_near | priced) & (self._candidate >= 0)
        self.involved = np.bincount(self._pair[self._wanted.any(axis=0)], minlength=len(pairs.keys)) > 0

    def add_rows(self, formulation: Formulation, objective: Objective, shared: Integers) -> None:
        """`shared` is levels by pairs: the variable h, or −1."""
        program, triples, friendships = formulation.program, np.arange(len(self._own)), len(self._problem.pairs)
        formulation.entrants.append(self._entrants)
        apart = program.variables.add("apart", triples, gain=0.0)
        parts = program.variables.add("parts", np.arange(friendships), gain=0.0)
        stakes, gains = np.zeros(len(triples)), self._pairs.gains.sum(axis=0)
        for level, wanted in enumerate(self._wanted):
            pair, triple = self._pair[wanted], self._triple[wanted]
            scale = (
                _PRICE_SCALE
                * objective.levels.weights[level]
                * gains[pair]
                / np.bincount(self._own)[self._own[triple]] ** 0.5
            )
            rows = program.rows.add(("nested", level), self._keys[wanted], limit=0.0, scale=scale)
            program.row_entries.add(rows, shared[: level + 1, pair])
            program.row_entries.add(rows, formulation.views[: level + 1, self._candidate[wanted]], -1.0)
            program.row_entries.add(rows, apart[triple], -1.0)
            stakes += np.bincount(triple, scale, len(stakes))
        one = np.flatnonzero(triples < self._mirror)
        rows = program.rows.add("crossing", one, limit=1.0, scale=stakes[one] + stakes[self._mirror[one]])
        program.row_entries.add(rows, apart[[one, self._mirror[one]]])
        if cap := self._problem.settings.max_subgroup_changes:
            program.row_entries.add(rows, parts[[self._own[one], self._other[one]]], -1.0)
            row = program.rows.add(
                "changes", np.zeros(1, dtype=np.int64), limit=cap, scale=2 * stakes.sum() / friendships
            )
            program.row_entries.add(row, parts)


def _triples(problem: Problem) -> tuple[Integers, Integers, Integers, Integers]:
    """For each (u,v,w), by rising pair (u,v): that pair, the pair (u,w), w, and the position of (u,w,v)."""
    around: list[list[tuple[int, int]]] = [[] for _ in problem.shoppers]
    for pair, (u, v) in enumerate(problem.pairs.tolist()):
        around[u].append((pair, v))
        around[v].append((pair, u))
    triples = sorted((own, other, w) for links in around for own, _ in links for other, w in links if other != own)
    own, other, third = np.array(triples).T
    return own, other, third, np.searchsorted(own * len(problem.pairs) + other, other * len(problem.pairs) + own)
