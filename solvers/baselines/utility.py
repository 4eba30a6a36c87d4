"""What each product is worth to a subgroup that sees it together."""

from collections import defaultdict

import numpy as np
from scipy.sparse import coo_array, csr_array

from solvers.baselines.partitions import Subgroup
from solvers.problem import Floats, Problem
from solvers.score import together

Entries = list[tuple[int, int, float]]  # of a sparse matrix


class SubgroupUtility:
    """value(c) · [(1 − fairness) · the members' total utility + fairness · their number · the least utility]."""

    def __init__(self, problem: Problem, fairness: float) -> None:
        self._problem = problem
        self._fairness = fairness
        self._special: defaultdict[int, set[int]] = defaultdict(set)  # products whose social utility is given
        for shopper, _, product in [*problem.social, *problem.group_social]:
            self._special[shopper].add(product)

    def to(self, subgroup: Subgroup) -> Floats:
        if len(subgroup) == 1:
            return self._problem.values * self._preferences(subgroup[0])
        problem, (blend, corrections) = self._problem, self._blend(subgroup)
        if self._fairness or corrections:
            utilities = _matrix(blend, (len(subgroup), len(problem.shoppers))) @ problem.preferences
            utilities = utilities + _matrix(corrections, utilities.shape) if corrections else utilities
            least = utilities.min(axis=0).toarray().ravel() if self._fairness else 0
            utility = (1 - self._fairness) * utilities.sum(axis=0) + self._fairness * len(subgroup) * least
        else:
            _, shoppers, shares = zip(*blend, strict=True)
            utility = np.bincount(shoppers, shares, len(problem.shoppers)) @ problem.preferences
        return np.asarray(problem.values * utility)

    def _preferences(self, shopper: int) -> Floats:
        """Unscaled by 1 − λ, which changes no ranking but would erase it at λ = 1."""
        matrix = self._problem.preferences
        row = slice(*matrix.indptr[shopper : shopper + 2])
        preferences = np.zeros(matrix.shape[1])
        preferences[matrix.indices[row]] = matrix.data[row]
        return preferences

    def _blend(self, subgroup: Subgroup) -> tuple[Entries, Entries]:
        """A member's utility blends preferences (members by shoppers), but for given social rows (by products)."""
        problem, members = self._problem, set(subgroup)
        social_weight = problem.settings.social_weight
        blend, corrections = [], []
        for row, shopper in enumerate(subgroup):
            friendships = {
                friend: friendship for friend, friendship in problem.friends[shopper].items() if friend in members
            }
            crowd = problem.settings.crowd_factor(len(friendships)) if friendships else 0.0
            blend.append((row, shopper, 1 - social_weight))
            blend += [(row, friend, social_weight * crowd * friendship) for friend, friendship in friendships.items()]
            for product in self._special[shopper]:
                usual = crowd * sum(
                    friendship * problem.preference(friend, product) for friend, friendship in friendships.items()
                )
                given = together(problem, shopper, list(friendships), product)
                corrections.append((row, product, social_weight * (given - usual)))
        return blend, corrections


def _matrix(entries: Entries, shape: tuple[int, int]) -> csr_array:
    rows, columns, numbers = zip(*entries, strict=True)
    return coo_array((numbers, (rows, columns)), shape=shape).tocsr()
