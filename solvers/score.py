"""The score of a plan, defined plainly. Every fast kernel is tested against this."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from solvers.plan import Plan, shown
from solvers.problem import Problem


class Term(NamedTuple):
    """One view's share of the score: `worth` times the sum of two utilities."""

    shopper: int
    slot: int
    view: int
    product: int
    worth: float  # weight(s) · value(c)
    personal: float  # (1 − λ) · p(u,c)
    social: float  # λ · social(u,s,c)

    @property
    def score(self) -> float:
        return self.worth * (self.personal + self.social)


def score(problem: Problem, plan: Plan) -> float:
    return math.fsum(term.score for term in terms(problem, plan))


def terms(problem: Problem, plan: Plan) -> Iterator[Term]:
    social_weight, discount = problem.settings.social_weight, problem.settings.teleport_discount
    weights, values = problem.slot_weights.tolist(), problem.values.tolist()
    slot_of: list[dict[int, int]] = [{} for _ in problem.shoppers]
    for shopper, slot, _, product in shown(plan):
        slot_of[shopper][product] = slot

    for shopper, slot, view, product in shown(plan):
        viewers = [friend for friend in problem.friends[shopper] if product in slot_of[friend]]
        present = [friend for friend in viewers if slot_of[friend][product] == slot]
        elsewhere = [friend for friend in viewers if slot_of[friend][product] != slot]
        social = together(problem, shopper, present, product)
        social += discount * sum(problem.social_utility(shopper, friend, product) for friend in elsewhere)
        personal = (1 - social_weight) * problem.preference(shopper, product)
        yield Term(shopper, slot, view, product, weights[slot] * values[product], personal, social_weight * social)


def together(problem: Problem, shopper: int, present: list[int], product: int) -> float:
    """What the shopper gains from seeing the product with exactly these friends."""
    if not present:
        return 0.0
    given = problem.group_social.get((shopper, frozenset(present), product))
    if given is not None:
        return given
    pairwise = sum(problem.social_utility(shopper, friend, product) for friend in present)
    return problem.settings.crowd_factor(len(present)) * pairwise
