"""The score of a plan, defined plainly. Every fast kernel is tested against this."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solvers.plan import EMPTY, Plan, shown
from solvers.problem import Problem


class Term(NamedTuple):
    """One view's share of the score: `worth` times the sum of two utilities."""

    shopper: int
    slot: int
    view: int
    product: int
    worth: float  # weight(s) · value(c)
    personal: float  # (1 − λ) · preference
    social: float  # λ · company
    preference: float  # p(u,c)
    company: float  # social(u,s,c)

    @property
    def score(self) -> float:
        return self.worth * (self.personal + self.social)


def score(problem: Problem, plan: Plan) -> float:
    """The sum of the `terms`."""
    if problem.social or problem.group_social:
        return math.fsum(term.score for term in terms(problem, plan))
    return _usual_score(problem, plan)


def terms(problem: Problem, plan: Plan) -> Iterator[Term]:
    social_weight, discount = problem.settings.social_weight, problem.settings.teleport_discount
    weights, values = problem.slot_weights.tolist(), problem.values.tolist()
    views = list(shown(plan))
    viewers: defaultdict[int, dict[int, int]] = defaultdict(dict)  # for each product, who sees it at which slot
    for shopper, slot, _, product in views:
        viewers[product][shopper] = slot

    for shopper, slot, view, product in views:
        preference, friends, slot_of = problem.preference(shopper, product), problem.friends[shopper], viewers[product]
        company = together(problem, shopper, [friend for friend in friends if slot_of.get(friend) == slot], product)
        if discount:
            elsewhere = [friend for friend in friends if slot_of.get(friend, slot) != slot]
            company += discount * problem.social_utility_of_all(shopper, elsewhere, product)
        worth, personal, social = (
            weights[slot] * values[product],
            (1 - social_weight) * preference,
            social_weight * company,
        )
        yield Term(shopper, slot, view, product, worth, personal, social, preference, company)


def together(problem: Problem, shopper: int, present: list[int], product: int) -> float:
    """What the shopper gains from seeing the product with exactly these friends."""
    if not present:
        return 0.0
    if problem.group_social and (row := (shopper, frozenset(present), product)) in problem.group_social:
        return problem.group_social[row]
    return problem.settings.crowd_factor(len(present)) * problem.social_utility_of_all(shopper, present, product)


def _usual_score(problem: Problem, plan: Plan) -> float:
    """The same sum in array operations, for when every social utility is strength · the friend's preference."""
    settings, catalog = problem.settings, len(problem.products)
    shoppers, slots, _ = where = np.nonzero(plan != EMPTY)
    products = plan[where]
    liked = problem.preferences_of(shoppers, products)
    company = np.zeros(len(liked))
    if problem.friendships and len(liked):
        friendships = problem.friendship_matrix
        counts = np.diff(friendships.indptr)[shoppers]
        view = np.repeat(np.arange(len(liked)), counts)  # each view once for each of the shopper's friends
        link = np.arange(len(view)) + (friendships.indptr[shoppers] - (np.cumsum(counts) - counts))[view]
        keys, wanted = (
            shoppers * catalog + products,
            friendships.indices[link].astype(np.int64) * catalog + products[view],
        )
        order = np.argsort(keys, kind="stable")
        theirs = order[np.searchsorted(keys[order], wanted, side="right") - 1]
        seen = keys[theirs] == wanted
        view, theirs, strengths = view[seen], theirs[seen], friendships.data[link[seen]]
        present = slots[theirs] == slots[view]
        crowds = np.bincount(view[present], minlength=len(liked)).clip(1, len(settings.crowd_factors))
        factors = np.where(present, np.array(settings.crowd_factors)[crowds - 1][view], settings.teleport_discount)
        company += np.bincount(view, factors * strengths * liked[theirs], len(liked))
    utilities = (1 - settings.social_weight) * liked + settings.social_weight * company
    return math.fsum((problem.slot_weights[slots] * problem.values[products] * utilities).tolist())
