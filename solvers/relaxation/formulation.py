"""The relaxation on a set of candidates. x(u,c,l) is how much of product c shopper u sees at the slots of level l."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.jit import kernel
from solvers.problem import Floats
from solvers.relaxation.gains import Arcs, Gains, Integers, Table
from solvers.relaxation.program import Labelled, Ledger, Program, look_up
from solvers.relaxation.steps import Blocks


class Pairs(NamedTuple):
    """Two candidates of friends for one product, and what each gains from the other."""

    keys: Integers
    ends: Integers  # 2 by pairs
    gains: Floats  # 2 by pairs


@dataclass(frozen=True, eq=False)
class Formulation:
    program: Program
    keys: Integers  # for each candidate, shopper · products + product; rising
    views: Integers  # levels by candidates: the variable x, or −1 where it must be 0


def formulate(gains: Gains, keys: Integers, earlier: Labelled, earlier_rows: Labelled) -> Formulation:
    """`earlier` holds the variables of the last solution, which show where the size cap needs enforcing."""
    formulation = _fill_levels(gains, keys)
    pairs = _pairs(gains, keys)
    _see_once(formulation, gains, pairs)
    _fit_capacities(formulation, gains)
    apart = gains.arcs.apart[keys // len(gains.problem.products)][pairs.ends]
    _meet(formulation, gains, pairs._replace(gains=pairs.gains * (1 - apart)), earlier, earlier_rows)
    if apart.any():
        _teleport(formulation, gains, pairs._replace(gains=pairs.gains * apart))
    return formulation


def _fill_levels(gains: Gains, keys: Integers) -> Formulation:
    """least(u,l) ≤ Σc x(u,c,l) ≤ most(u,l)."""
    openings, count = gains.openings, len(gains.problem.shoppers)
    shoppers, products = np.divmod(keys, len(gains.problem.products))
    own, bonus = (_rows_of(table, products * count + shoppers, count) for table in (gains.own, gains.bonus))
    earned = (own * gains.levels.weights + bonus).T
    possible = openings.allowed[products, :, openings.rule_sets[shoppers]].T & (earned > -np.inf)
    possible &= openings.most[:, shoppers] > 0
    variables, views = Ledger(), np.full(possible.shape, -1)
    for level, here in enumerate(possible):
        views[level, here] = variables.add(("view", level), keys[here], gain=earned[level, here])
    sizes = [np.bincount(shoppers[here], minlength=count) for here in possible]
    starts = np.append(0, np.cumsum(sizes))
    blocks = Blocks(starts, openings.least.ravel(), openings.most.ravel(), lowest_prices(gains).ravel())
    return Formulation(Program(blocks, variables), keys, views)


def lowest_prices(gains: Gains) -> Floats:
    """Levels by shoppers: a place is worth 0 or more, unless the shopper may have to fill it with a loss."""
    openings, own, count = gains.openings, gains.own, len(gains.problem.shoppers)
    losing = own.rows[:, 0] < 0
    worst = np.zeros(count)
    np.minimum.at(worst, own.shoppers[losing], own.rows[losing, 0])
    spent = np.bincount(np.append(own.shoppers[losing], openings.fixed[:, 0]), minlength=count)
    harmless = openings.allowed.sum(axis=0)[:, openings.rule_sets] - spent
    return np.where((harmless < openings.most.sum(axis=0)).any(axis=0), worst, 0) * gains.levels.weights[:, None]


def _see_once(formulation: Formulation, gains: Gains, pairs: Pairs) -> None:
    """Σl x(u,c,l) ≤ 1."""
    program, views = formulation.program, formulation.views
    several = (views >= 0).sum(axis=0) > 1
    if not several.any():
        return
    own = np.abs(np.where(views >= 0, program.variables.column("gain")[views], 0)).max(axis=0)
    social = np.bincount(pairs.ends.ravel(), pairs.gains.ravel(), len(own)) * gains.levels.weights[0]
    rows = program.rows.add("once", formulation.keys[several], limit=1.0, scale=0.5 * (own + social)[several])
    program.row_entries.add(rows, views[:, several])


def _fit_capacities(formulation: Formulation, gains: Gains) -> None:
    """Σu x(u,c,l) ≤ cap(c) · slots(l)."""
    program, caps = formulation.program, gains.problem.size_caps
    products = formulation.keys % len(caps)
    for level, (views, slots) in enumerate(zip(formulation.views, gains.levels.sizes, strict=True)):
        tight = np.flatnonzero(np.bincount(products[views >= 0], minlength=len(caps)) > caps * slots)
        if len(tight):
            scale = np.abs(program.variables.column("gain")[views[views >= 0]]).mean()
            rows = program.rows.add(("capacity", level), tight, limit=caps[tight] * slots, scale=scale)
            program.row_entries.add(look_up(tight, rows, products, -1), views)


def _meet(formulation: Formulation, gains: Gains, pairs: Pairs, earlier: Labelled, earlier_rows: Labelled) -> None:
    """Friends gain at a level by min(x(u,c,l), x(v,c,l)), and under a size cap each has at most cap − 1 for company."""
    both_ways = pairs.gains.sum(axis=0)
    company = gains.problem.size_caps[formulation.keys % len(gains.problem.products)] - 1
    for level, weight in enumerate(gains.levels.weights):
        ends = formulation.views[level][pairs.ends]
        here = np.flatnonzero((ends >= 0).all(axis=0) & (weight * both_ways > 0))
        level_pairs = Pairs(pairs.keys[here], pairs.ends[:, here], weight * both_ways[here])
        ends = ends[:, here]
        if (np.bincount(level_pairs.ends.ravel(), minlength=len(company)) > company).any():
            seen = earlier.get(("view", level), formulation.keys)
            met = np.bincount(level_pairs.ends.ravel(), np.tile(seen[level_pairs.ends].min(axis=0), 2), len(seen))
            crowded = met > np.minimum(company, len(seen)) * seen + 0.01
            crowded |= earlier_rows.get(("company", level), formulation.keys) > 0
            ends = _limit_company(formulation, level, level_pairs, crowded & (formulation.views[level] >= 0), company)
        formulation.program.links.add(
            ("meet", level), level_pairs.keys, first=ends[0], second=ends[1], weight=level_pairs.gains
        )


def _limit_company(
    formulation: Formulation, level: int, pairs: Pairs, crowded: NDArray[np.bool_], company: Floats
) -> Integers:
    """h(u,v,c,l) ≤ x(u,c,l) and Σv h(u,v,c,l) ≤ (cap(c) − 1) · x(u,c,l). Returns the links' ends, with h for x."""
    program, views = formulation.program, formulation.views[level]
    ends, rows = views[pairs.ends], np.full(len(views), -1)
    degrees = np.maximum(1, np.bincount(pairs.ends.ravel(), minlength=len(views)))
    typical = np.bincount(pairs.ends.ravel(), np.tile(pairs.gains, 2), len(views)) / degrees
    rows[crowded] = program.rows.add(
        ("company", level), formulation.keys[crowded], limit=0.0, scale=0.3 * typical[crowded]
    )
    program.row_entries.add(rows, views, -company)
    for side, candidates in enumerate(pairs.ends):
        here = crowded[candidates]
        keys, candidates = pairs.keys[here], candidates[here]
        ends[side, here] = halves = program.variables.add(("half", level, side), keys, gain=0.0)
        within = program.rows.add(("half", level, side), keys, limit=0.0, scale=pairs.gains[here])
        program.row_entries.add(within, halves)
        program.row_entries.add(within, views[candidates], -1.0)
        program.row_entries.add(rows[candidates], halves)
    return ends


def _teleport(formulation: Formulation, gains: Gains, pairs: Pairs) -> None:
    """For each rise in weight, a viewer gains by min(what they see at or above it, what the friend sees anywhere)."""
    program, weights = formulation.program, gains.levels.weights

    def seen_down_to(level: int) -> Integers:
        sums = program.variables.add(("seen", level), formulation.keys, gain=0.0)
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


def _rows_of(table: Table, keys: Integers, shoppers: int) -> Floats:
    return look_up(table.products * shoppers + table.shoppers, table.rows, keys, 0.0)


def _pairs(gains: Gains, keys: Integers) -> Pairs:
    arcs, count, catalog = gains.arcs, len(gains.problem.shoppers), len(gains.problem.products)
    shoppers, products = np.divmod(keys, catalog)
    order = np.argsort(products, kind="stable")
    starts = np.searchsorted(products[order], np.arange(catalog + 1))
    found = np.empty((3, len(arcs.ties)), dtype=np.int64)  # most of it is never touched, and takes no memory
    inner, viewers, friends = found[:, : _find_inner_arcs(arcs, starts, order, shoppers, np.full(count, -1), found)]
    first, second = np.minimum(viewers, friends), np.maximum(viewers, friends)
    pair_keys = (shoppers[first] * count + shoppers[second]) * catalog + products[first]
    pair_keys, pair_of = np.unique(pair_keys, return_inverse=True)
    ends, pair_gains = np.empty((2, len(pair_keys)), dtype=np.int64), np.zeros((2, len(pair_keys)))
    ends[0, pair_of], ends[1, pair_of] = first, second
    pair_gains[(viewers > friends).astype(np.int64), pair_of] = arcs.gains[inner]
    return Pairs(pair_keys, ends, pair_gains)


@kernel
def _find_inner_arcs(
    arcs: Arcs, starts: Integers, order: Integers, shoppers: Integers, candidate_of: Integers, found: Integers
) -> int:
    """Lists each arc between two candidates, and the two. `order` has the candidates product by product."""
    count = 0
    for product in range(len(starts) - 1):
        if starts[product + 1] - starts[product] < 2:
            continue
        for place in range(starts[product], starts[product + 1]):
            candidate_of[shoppers[order[place]]] = order[place]
        for arc in range(arcs.starts[product], arcs.starts[product + 1]):
            viewer, friend = candidate_of[arcs.viewers[arcs.ties[arc]]], candidate_of[arcs.friends[arcs.ties[arc]]]
            if viewer >= 0 and friend >= 0:
                found[0, count], found[1, count], found[2, count] = arc, viewer, friend
                count += 1
        for place in range(starts[product], starts[product + 1]):
            candidate_of[shoppers[order[place]]] = -1
    return count
