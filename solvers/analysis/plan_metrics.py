"""The paper's measures of a plan. A subgroup is the shoppers who have the same primary view at a slot."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from solvers.constraints import subgroup_changes
from solvers.plan import EMPTY, Plan
from solvers.problem import Floats, Problem
from solvers.score import Term, terms

Primaries = NDArray[np.int32]  # shoppers by slots


@dataclass(frozen=True)
class Subgroup:
    product: int
    shoppers: tuple[int, ...]


@dataclass(frozen=True, kw_only=True)
class Metrics:
    """Rates are taken slot by slot, among the shoppers who are there, and averaged over the walk."""

    personal_share: float  # of the score
    social_share: float
    intra_subgroup: float  # of the directed friendships, those within a subgroup
    inter_subgroup: float
    normalised_density: float  # of friends in the mean subgroup of two or more; the whole group's is 1
    co_display_rate: float  # of the pairs of friends, those who see the same product
    alone_rate: float  # of the shoppers, those in a subgroup of one
    subgroup_changes: int
    regrets: tuple[float, ...]  # for each shopper, 0 to 1


def metrics(problem: Problem, plan: Plan, all_terms: list[Term] | None = None) -> Metrics:
    """Give the plan's terms if they are at hand."""
    primaries = plan[:, :, 0]
    all_terms = all_terms or list(terms(problem, plan))
    primary_terms = list(terms(problem, plan[:, :, :1])) if (plan[:, :, 1:] != EMPTY).any() else all_terms
    personal = sum(term.worth * term.personal for term in all_terms)
    social = sum(term.worth * term.social for term in all_terms)
    joined, there = _together(np.array(list(problem.friendships), dtype=np.int64).reshape(-1, 2), primaries)
    pairs_joined, pairs_there = _together(problem.pairs, primaries)
    return Metrics(
        personal_share=_ratio(personal, personal + social),
        social_share=_ratio(social, personal + social),
        intra_subgroup=_mean_rate(joined, there),
        inter_subgroup=_mean_rate(there & ~joined, there),
        normalised_density=_normalised_density(problem, primaries),
        co_display_rate=_mean_rate(pairs_joined, pairs_there),
        alone_rate=_mean_rate(_subgroup_sizes(primaries) == 1, primaries != EMPTY),
        subgroup_changes=subgroup_changes(problem, plan),
        regrets=_regrets(problem, primary_terms),
    )


def subgroups(plan: Plan, slot: int) -> tuple[Subgroup, ...]:
    """The subgroups at a slot, the largest first."""
    members: dict[int, list[int]] = {}
    for shopper, product in enumerate(plan[:, slot, 0].tolist()):
        if product != EMPTY:
            members.setdefault(product, []).append(shopper)
    found = (Subgroup(product, tuple(shoppers)) for product, shoppers in members.items())
    return tuple(sorted(found, key=lambda subgroup: -len(subgroup.shoppers)))


def _together(friendships: NDArray[np.int64], primaries: Primaries) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """Friendships by slots: whether the two are in one subgroup, and whether both are there at all."""
    first, second = primaries[friendships[:, 0]], primaries[friendships[:, 1]]
    there = (first != EMPTY) & (second != EMPTY)
    return there & (first == second), there


def _subgroup_labels(primaries: Primaries) -> NDArray[np.intp]:
    """Shoppers by slots: a small number that is the same for the cells of one subgroup, and for no others."""
    slots = primaries.shape[1]
    return np.unique(primaries.astype(np.int64) * slots + np.arange(slots), return_inverse=True)[1]


def _subgroup_sizes(primaries: Primaries) -> NDArray[np.intp]:
    labels = _subgroup_labels(primaries)
    return np.where(primaries == EMPTY, 0, np.bincount(labels.ravel())[labels])


def _normalised_density(problem: Problem, primaries: Primaries) -> float:
    joined, there = _together(problem.pairs, primaries)
    labels, sizes = _subgroup_labels(primaries), _subgroup_sizes(primaries)
    pairs_within = np.bincount(labels[problem.pairs[:, 0]][joined], minlength=labels.max() + 1)[labels]
    share = _ratios(sizes > 1, sizes)  # each member stands for a part of their subgroup, so that it counts once
    mean_density = _ratios((share * _density(pairs_within, sizes)).sum(axis=0), share.sum(axis=0))
    whole_density = _density(there.sum(axis=0), (primaries != EMPTY).sum(axis=0))
    return _ratio(_ratios(mean_density, whole_density).sum(), np.count_nonzero(whole_density))


def _regrets(problem: Problem, primary_terms: list[Term]) -> tuple[float, ...]:
    """1 − utility / the utility of the shopper's best products seen with all their friends."""
    achieved, seen = [0.0] * len(problem.shoppers), [0] * len(problem.shoppers)
    for term in primary_terms:
        achieved[term.shopper] += term.personal + term.social
        seen[term.shopper] += 1
    ideal = _utility_with_all_friends(problem)
    rows = np.split(np.maximum(ideal.data, 0), ideal.indptr[1:-1])
    best = np.array([np.sort(row)[::-1][:count].sum() for row, count in zip(rows, seen, strict=True)])
    return tuple(np.clip(_ratios(best - achieved, best), 0, 1).tolist())


def _utility_with_all_friends(problem: Problem) -> csr_array:
    """Shoppers by products: (1 − λ) · p(u,c) + λ · Σ τ(u,v,c) over every friend v."""
    preferences, social_weight = problem.preferences, problem.settings.social_weight
    shoppers = len(problem.shoppers)
    company = _matrix(list(problem.friendships), list(problem.friendships.values()), (shoppers, shoppers)) @ preferences
    if problem.social:
        cells = [(u, c) for u, _, c in problem.social]
        extra = [tau - problem.friends[u][v] * problem.preference(v, c) for (u, v, c), tau in problem.social.items()]
        company += _matrix(cells, extra, preferences.shape)
    return (1 - social_weight) * preferences + social_weight * company


def _matrix(cells: list[tuple[int, int]], entries: list[float], shape: tuple[int, int]) -> csr_array:
    return csr_array((entries, tuple(np.array(cells, dtype=np.int64).reshape(-1, 2).T)), shape=shape)


def _density(pairs_of_friends: NDArray, shoppers: NDArray) -> Floats:
    return _ratios(pairs_of_friends, shoppers * (shoppers - 1) / 2)


def _mean_rate(counted: NDArray[np.bool_], among: NDArray[np.bool_]) -> float:
    return _ratio(_ratios(counted.sum(axis=0), among.sum(axis=0)).sum(), among.any(axis=0).sum())


def _ratios(parts: NDArray, wholes: NDArray) -> Floats:
    return np.divide(parts, wholes, out=np.zeros(parts.shape), where=wholes != 0)


def _ratio(part: float, whole: float | np.integer) -> float:
    return float(part / whole) if whole else 0.0
