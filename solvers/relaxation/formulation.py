"""The relaxation on a set of candidates. x(u,c,l) is how much of product c shopper u sees at the slots of level l."""

import numpy as np

from solvers.assortment import assortment_of
from solvers.problem import Floats
from solvers.relaxation.assortment_terms import add_quota_rows, add_section_rows
from solvers.relaxation.crowd_terms import add_crowd_terms
from solvers.relaxation.objective import Objective
from solvers.relaxation.pair_terms import add_pair_terms
from solvers.relaxation.pairs import Pairs, pairs_of
from solvers.relaxation.pdhg import Solution
from solvers.relaxation.pdhg_kernels import Blocks
from solvers.relaxation.program import Formulation, Program, Registry
from solvers.relaxation.sparse_tables import Integers, look_up, rows_of
from solvers.relaxation.subgroup_terms import Subgroups, add_subgroup_terms, nest_subgroups


def formulate(
    objective: Objective, keys: Integers, earlier: Solution, subgroups: Subgroups, *, nests: bool
) -> Formulation:
    """The `earlier` solution shows where the size cap needs enforcing, and with `nests` the change cap."""
    formulation, assortment = _fill_levels(objective, keys), assortment_of(objective.problem)
    pairs = pairs_of(objective, keys)
    stakes = _stakes(formulation, objective, pairs, subgroups)
    _see_once(formulation, stakes)
    _fit_capacities(formulation, objective)
    if assortment.quotas:
        add_quota_rows(formulation, objective, stakes)
    if assortment.slots_in:
        add_section_rows(formulation, objective, stakes)
    apart = objective.arcs.apart[keys // len(objective.problem.products)][pairs.ends]
    if objective.meetings is None:
        add_pair_terms(
            formulation, objective, add_crowd_terms(formulation, objective, pairs, apart), earlier, nests=nests
        )
    else:
        add_subgroup_terms(formulation, objective, subgroups)
        if nests:
            nest_subgroups(formulation, objective, subgroups, earlier)
    if apart.any():
        _teleport(formulation, objective, pairs._replace(gains=pairs.gains * apart))
    return formulation


def _fill_levels(objective: Objective, keys: Integers) -> Formulation:
    """least(u,l) ≤ Σc x(u,c,l) ≤ most(u,l)."""
    open_views, count = objective.open_views, len(objective.problem.shoppers)
    shoppers, products = np.divmod(keys, len(objective.problem.products))
    own, bonus = (rows_of(table, shoppers, products, objective.problem) for table in (objective.own, objective.bonus))
    earned = (own * objective.levels.weights + bonus).T
    possible = open_views.allowed[products, :, open_views.rule_sets[shoppers]].T & (earned > -np.inf)
    possible &= open_views.most[:, shoppers] > 0
    variables, views = Registry(), np.full(possible.shape, -1)
    for level, here in enumerate(possible):
        views[level, here] = variables.add(("view", level), keys[here], gain=earned[level, here])
    sizes = [np.bincount(shoppers[here], minlength=count) for here in possible]
    starts = np.append(0, np.cumsum(sizes))
    blocks = Blocks(starts, open_views.least.ravel(), open_views.most.ravel(), _lowest_prices(objective).ravel())
    return Formulation(Program(blocks, variables), keys, views)


def _lowest_prices(objective: Objective) -> Floats:
    """Levels by shoppers: a place is worth 0 or more, unless the shopper may have to fill it with a loss."""
    open_views, own, count = objective.open_views, objective.own, len(objective.problem.shoppers)
    losing = own.rows[:, 0] < 0
    worst = np.zeros(count)
    np.minimum.at(worst, own.shoppers[losing], own.rows[losing, 0])
    spent = np.bincount(np.append(own.shoppers[losing], open_views.fixed[:, 0]), minlength=count)
    harmless = open_views.allowed.sum(axis=0)[:, open_views.rule_sets] - spent
    return np.where((harmless < open_views.most.sum(axis=0)).any(axis=0), worst, 0) * objective.levels.weights[:, None]


def _stakes(formulation: Formulation, objective: Objective, pairs: Pairs, subgroups: Subgroups) -> Floats:
    """For each candidate, about how much it could earn at the heaviest level. Rows' prices scale with that."""
    views, gains = formulation.views, formulation.program.variables.column("gain")
    own = np.abs(np.append(gains, 0.0)[views]).max(axis=0)
    social = np.zeros(len(own))
    if len(subgroups.numbers):
        columns, keys = subgroups.memberships(objective.problem)
        np.maximum.at(
            social,
            np.searchsorted(formulation.keys, keys),
            (subgroups.worths / np.bitwise_count(subgroups.members))[columns],
        )
    return own + (social + np.bincount(pairs.ends.ravel(), pairs.gains.ravel(), len(own))) * objective.levels.weights[0]


def _see_once(formulation: Formulation, stakes: Floats) -> None:
    """Σl x(u,c,l) ≤ 1."""
    several = (formulation.views >= 0).sum(axis=0) > 1
    if several.any():
        rows = formulation.program.rows.add("once", formulation.keys[several], limit=1.0, scale=0.5 * stakes[several])
        formulation.program.row_entries.add(rows, formulation.views[:, several])


def _fit_capacities(formulation: Formulation, objective: Objective) -> None:
    """Σu x(u,c,l) ≤ cap(c) · slots(l)."""
    program, caps = formulation.program, objective.problem.size_caps
    products = formulation.keys % len(caps)
    for level, (views, slots) in enumerate(zip(formulation.views, objective.levels.sizes, strict=True)):
        tight = np.flatnonzero(np.bincount(products[views >= 0], minlength=len(caps)) > caps * slots)
        if len(tight):
            scale = np.abs(program.variables.column("gain")[views[views >= 0]]).mean()
            rows = program.rows.add(("capacity", level), tight, limit=caps[tight] * slots, scale=scale)
            program.row_entries.add(look_up(tight, rows, products, -1), views)


def _teleport(formulation: Formulation, objective: Objective, pairs: Pairs) -> None:
    """For each rise in weight, a viewer gains by min(what they see at or above it, what the friend sees anywhere)."""
    program, weights = formulation.program, objective.levels.weights

    def seen_down_to(level: int) -> Integers:
        sums = program.add_sums(("seen", level), formulation.keys)
        program.sum_entries.add(sums, formulation.views[: level + 1])
        return sums

    anywhere = seen_down_to(len(weights) - 1)
    first, second = anywhere[pairs.ends]
    program.links.add("teleport", pairs.keys, first=first, second=second, weight=weights[-1] * pairs.gains.sum(axis=0))
    for level in np.flatnonzero(np.diff(weights)).tolist():
        above, rise = seen_down_to(level), weights[level] - weights[level + 1]
        for side, gain in enumerate(pairs.gains):
            here = gain > 0
            first, second = above[pairs.ends[side, here]], anywhere[pairs.ends[1 - side, here]]
            program.links.add(
                ("teleport", level, side), pairs.keys[here], first=first, second=second, weight=rise * gain[here]
            )
