"""The configuration LP for tiny problems: z(A,c,s) says that exactly the audience A sees product c at slot s.

An audience's worth is exact under crowd factors, group utilities and losses, and one over the size cap is left out.
"""

from dataclasses import dataclass
from itertools import compress

import numpy as np
from numpy.typing import NDArray

from solvers.problem import Floats, Problem
from solvers.relaxation.arcs import is_pairwise
from solvers.relaxation.pdhg_kernels import Blocks
from solvers.relaxation.program import Program, Registry
from solvers.relaxation.sparse_tables import Integers
from solvers.score import together

_MOST_VARIABLES = 8_000
_ROW_SCALE = 10  # times a view's mean gain


@dataclass(frozen=True, eq=False)
class _Showings:
    """What each variable z stands for."""

    variables: Integers
    members: NDArray[np.bool_]  # variables by shoppers
    products: Integers
    slots: Integers


def suits_configuration_lp(problem: Problem) -> bool:
    """Whether the problem is small enough, and has an option that the relaxation by pairs overrates."""
    size = 2 ** len(problem.shoppers) * len(problem.products) * len(problem.slots)
    if size > _MOST_VARIABLES or problem.history is not None or not problem.friendships:
        return False
    settings, capped = problem.settings, (problem.size_caps < len(problem.shoppers)).any()
    limited = capped or problem.rules or settings.max_views > 1 or settings.max_subgroup_changes is not None
    return bool(limited or not is_pairwise(problem))


def configuration_lp(problem: Problem) -> Program:
    """At most one audience has each product at each slot, and exactly one where it is pinned."""
    shoppers, shape = len(problem.shoppers), (len(problem.products), len(problem.slots))
    audiences = (np.arange(1, 2**shoppers)[:, None] >> np.arange(shoppers)) % 2 == 1
    pinned = np.zeros((*shape, shoppers), dtype=bool)
    for shopper, slot, product in problem.pins:
        pinned[product, slot, shopper] = True
    allowed = np.array([[problem.allowed(u, slot) for u in range(shoppers)] for slot in range(shape[1])])
    wrong = np.where(audiences, ~allowed.transpose(2, 0, 1)[:, :, None], pinned[:, :, None]).any(axis=3)
    products, slots, which = np.nonzero(~wrong & (audiences.sum(axis=1) <= problem.size_caps[:, None, None]))

    gains = problem.slot_weights[slots] * _worths(problem, audiences)[products, which]
    starts = np.searchsorted(products * shape[1] + slots, np.arange(shape[0] * shape[1] + 1))
    least = pinned.any(axis=2).ravel().astype(float)
    program = Program(Blocks(starts, least, np.ones(len(least)), -least * np.abs(gains).sum()), Registry())
    showings = _Showings(
        program.variables.add("z", np.arange(len(gains)), gain=gains), audiences[which], products, slots
    )
    scale = _ROW_SCALE * np.abs(gains).sum() / max(showings.members.sum(), 1)
    _fill_cells(program, problem, showings, pinned, scale)
    _see_once(program, problem, showings, scale)
    _teleport(program, problem, showings)
    _cap_changes(program, problem, showings, scale / 5)
    return program


def _worths(problem: Problem, audiences: NDArray[np.bool_]) -> Floats:
    """Products by audiences, before slot weight, and less what `_teleport` gives to friends who are both there."""
    social_weight, worths = problem.settings.social_weight, np.zeros((len(problem.products), len(audiences)))
    for shopper, friends in enumerate(problem.friends):
        there = audiences[:, shopper]
        companies, company_of = np.unique(audiences[there][:, list(friends)], axis=0, return_inverse=True)
        for product, value in enumerate(problem.values):
            own = (1 - social_weight) * problem.preference(shopper, product)
            social = [together(problem, shopper, list(compress(friends, row)), product) for row in companies.tolist()]
            afar = companies @ np.array([_from_afar(problem, shopper, friend, product) for friend in friends])
            worths[product, there] += (value * (own + social_weight * np.array(social)) - afar)[company_of]
    return worths


def _from_afar(problem: Problem, shopper: int, friend: int, product: int) -> float:
    share = problem.settings.social_weight * problem.settings.teleport_discount
    return max(0.0, share * problem.values[product] * problem.social_utility(shopper, friend, product))


def _add_rows(program: Program, family: str, limits: NDArray[np.generic], scale: float) -> Integers:
    rows = program.rows.add(family, np.arange(limits.size), limit=limits.ravel(), scale=scale)
    return rows.reshape(limits.shape)


def _fill_cells(program: Program, problem: Problem, z: _Showings, pinned: NDArray[np.bool_], scale: float) -> None:
    """A cell has 1 to `max_views` products. Only the primary one, which a pin decides, may be without a friend."""
    cells, views = np.ones(pinned.shape[1:]), problem.settings.max_views

    def limit(family: str, counted: NDArray[np.bool_], sign: int, most: Floats) -> None:
        rows = _add_rows(program, family, sign * most, scale)
        program.row_entries.add(np.where(counted, rows[z.slots], -1), z.variables[:, None], sign)

    limit("least", z.members, -1, cells)
    limit("most", z.members, 1, views * cells)
    if views > 1:
        friends = np.zeros((len(problem.shoppers),) * 2, dtype=bool)
        friends[tuple(problem.pairs.T)] = True
        alone = z.members & ~(z.members @ (friends | friends.T))
        limit("alone", alone & ~pinned[z.products, z.slots], 1, cells - pinned.any(axis=0))


def _see_once(program: Program, problem: Problem, z: _Showings, scale: float) -> None:
    rows = _add_rows(program, "once", np.ones((len(problem.products), len(problem.shoppers))), scale)
    program.row_entries.add(np.where(z.members, rows[z.products], -1), z.variables[:, None])


def _teleport(program: Program, problem: Problem, z: _Showings) -> None:
    """For each rise in weight, a viewer gains by min(what they see at or above it, what the friend sees anywhere)."""
    if not problem.settings.teleport_discount or not problem.friendships:
        return
    catalog, shoppers = len(problem.products), len(problem.shoppers)
    viewers, friends = np.array(list(problem.friendships)).T
    gains = np.array(
        [
            [_from_afar(problem, *friendship, product) for friendship in problem.friendships]
            for product in range(catalog)
        ]
    )
    weights, seen = np.unique(problem.slot_weights), []
    for weight, rise in zip(weights, np.diff(weights, prepend=0), strict=True):
        seen.append(program.add_sums(("seen", weight), np.arange(catalog * shoppers)).reshape(catalog, -1))
        counted = z.members & (problem.slot_weights[z.slots] >= weight)[:, None]
        program.sum_entries.add(np.where(counted, seen[-1][z.products], -1), z.variables[:, None])
        first, second = seen[-1][:, viewers].ravel(), seen[0][:, friends].ravel()
        program.links.add(weight, np.arange(gains.size), first=first, second=second, weight=rise * gains.ravel())


def _cap_changes(program: Program, problem: Problem, z: _Showings, scale: float) -> None:
    """share(e,s) − share(e,s + 1) ≤ part(e,s), and the parts sum to at most the cap."""
    if problem.settings.max_subgroup_changes is None:
        return
    shape, both = (len(problem.slots), len(problem.pairs)), z.members[:, problem.pairs].all(axis=2)
    shares, parts = program.variables.add("changes", np.arange(2 * np.prod(shape)), gain=0.0).reshape(2, *shape)
    rows = _add_rows(program, "shared at most", np.zeros(shape), scale)
    program.row_entries.add(rows, shares)
    program.row_entries.add(np.where(both, rows[z.slots], -1), z.variables[:, None], -1.0)
    kinds = len(problem.products) if problem.settings.max_views > 1 else 1  # with one view, products exclude each other
    rows = _add_rows(program, "shared at least", np.zeros((kinds, *shape)), scale)
    program.row_entries.add(rows, shares, -1.0)
    program.row_entries.add(np.where(both, rows[z.products % kinds, z.slots], -1), z.variables[:, None])
    rows = _add_rows(program, "parting", np.zeros(parts[:-1].shape), scale)
    for variables, sign in ((shares[:-1], 1.0), (shares[1:], -1.0), (parts[:-1], -1.0)):
        program.row_entries.add(rows, variables, sign)
    program.row_entries.add(_add_rows(program, "cap", np.array([problem.settings.max_subgroup_changes]), scale), parts)
