"""Quotas and sections. Their rows cover a whole *range* of products, so those outside the candidates pay too.

The ranges are the quotas, and then the categories.
"""

import numpy as np

from solvers.assortment import NONE, assortment_of
from solvers.problem import Floats
from solvers.relaxation.objective import Objective
from solvers.relaxation.program import Formulation, Labelled
from solvers.relaxation.sparse_tables import Integers, Table, look_up

_PRICE_SCALE = 0.25  # about what a section's row charges, as a share of what its views could earn


def add_quota_rows(formulation: Formulation, objective: Objective, stakes: Floats) -> None:
    """least ≤ Σ x(u,c,l) over a quota's products and all levels ≤ most, less the views that are fixed."""
    problem, program = objective.problem, formulation.program
    assortment, count = assortment_of(problem), len(problem.shoppers)
    shoppers, products = np.divmod(formulation.keys, len(problem.products))
    members, fixed = assortment.members(products).tocoo(), assortment.members(objective.open_views.fixed[:, 2]).tocoo()
    member_keys = members.col.astype(np.int64) * count + shoppers[members.row]
    keys = np.union1d(member_keys, np.flatnonzero(assortment.least.T))
    row_of = np.searchsorted(keys, member_keys)
    sizes = np.bincount(row_of, minlength=len(keys))
    fixed_keys = fixed.col.astype(np.int64) * count + objective.open_views.fixed[fixed.row, 0]
    spent = look_up(*np.unique(fixed_keys, return_counts=True), keys, 0)
    least, most = (limit - spent for limit in assortment.limits(keys % count, keys // count))
    typical = stakes.sum() / max(len(stakes), 1)
    scale = 0.5 * np.maximum(np.bincount(row_of, stakes[members.row], len(keys)) / sizes.clip(1), typical * (least > 0))
    for family, sign, limits, binds in (
        ("most", 1, most.clip(0), sizes > most),
        ("least", -1, np.minimum(least, sizes), least > 0),
    ):
        rows = np.full(len(keys), -1)
        rows[binds] = program.rows.add((family, "quota"), keys[binds], limit=sign * limits[binds], scale=scale[binds])
        program.row_entries.add(rows[row_of], formulation.views[:, members.row], sign)


def add_section_rows(formulation: Formulation, objective: Objective, stakes: Floats) -> None:
    """z(u,g,t) is the share of the sections of type t that show u the category g, and n(t,l) their places at a level.

    Σg z(u,g,t) ≤ 1,   Σ x(u,c,l) over c in g ≤ Σt n(t,l) · z(u,g,t),   Σl x(u,c,l) ≤ Σt sections(t) · z(u,g,t)
    """
    problem, program = objective.problem, formulation.program
    assortment, count = assortment_of(problem), len(problem.shoppers)
    places, sections = _section_types(objective)
    shoppers, products = np.divmod(formulation.keys, len(problem.products))
    stakes = np.maximum(stakes, 0.1 * stakes.sum() / max(len(stakes), 1))  # fillers that nobody likes need prices too
    ranges = assortment.quotas + assortment.category_of[products]
    keys, range_of, sizes = np.unique(ranges * count + shoppers, return_inverse=True, return_counts=True)
    scale = np.bincount(range_of, stakes, len(keys)) / sizes
    shares = np.array([program.variables.add(("share", kind), keys, gain=0.0) for kind in range(len(sections))])
    shares = shares.reshape(len(sections), len(keys))

    typical = np.bincount(shoppers, stakes, count) / np.bincount(shoppers, minlength=count).clip(1)
    for kind, own in enumerate(shares):
        rows = program.rows.add(
            ("sections", kind), np.arange(count), limit=1.0, scale=_PRICE_SCALE * typical * places[kind].sum()
        )
        program.row_entries.add(rows[keys % count], own)
    weights = objective.levels.weights / (objective.levels.weights[0] or 1)
    for level, views in enumerate(formulation.views):
        rows = program.rows.add(("most", level), keys, limit=0.0, scale=_PRICE_SCALE * scale * max(weights[level], 0.1))
        program.row_entries.add(rows[range_of], views)
        program.row_entries.add(rows, np.where(places[:, [level]] > 0, shares, -1), -places[:, [level]])
    rows = program.rows.add("shown", formulation.keys, limit=0.0, scale=_PRICE_SCALE * stakes)
    program.row_entries.add(rows, formulation.views)
    program.row_entries.add(rows, shares[:, range_of], -sections[:, None])


def charges_of(objective: Objective, row_prices: Labelled) -> Table:
    """By range and shopper, what a view pays at each level. An at-least rule pays it instead."""
    count, levels = len(objective.problem.shoppers), range(len(objective.levels.weights))
    families = [("most", "quota"), ("least", "quota"), *(("most", level) for level in levels)]
    priced = [keys[prices > 0] for keys, prices in filter(None, map(row_prices.families.get, families))]
    keys = np.unique(np.concatenate([np.empty(0, dtype=np.int64), *priced]))
    most, least, *by_level = (row_prices.get(family, keys) for family in families)
    starts = np.searchsorted(keys // count, np.arange(objective.ranges.total + 1))
    return Table(starts, keys % count, np.ascontiguousarray((np.array(by_level) + most - least).T))


def _section_types(objective: Objective) -> tuple[Floats, Integers]:
    """For each type, its sections' places by level, and their number. Each view of a free slot is a section."""
    assortment, parts, views = (
        assortment_of(objective.problem),
        objective.levels.parts,
        objective.problem.settings.max_views,
    )
    sections = [views * parts[slots].sum(axis=0) for slots in assortment.slots_in]
    free = np.repeat(parts[assortment.section_of == NONE], views, axis=0)
    kinds, counts = np.unique(np.concatenate([sections, free]), axis=0, return_counts=True)
    return kinds * counts[:, None], counts
