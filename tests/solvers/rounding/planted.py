"""Random problems built around a hidden plan, so that each is known to be feasible however tight it is."""

from dataclasses import replace

import numpy as np

from solvers import EMPTY, History, Rule
from solvers.constraints import subgroup_changes
from solvers.plan import empty_plan
from tests.solvers.problems import tiny


def planted(seed, *, change_slack=None, spare_products=None, live=False):
    """A problem with a random mix of options, and a plan that meets them. No `change_slack` means no change cap."""
    random = np.random.default_rng(seed)
    shoppers, slots = random.integers(1, 8), random.integers(1, 6)
    products = slots + (random.choice([0, 1, 3, 10]) if spare_products is None else spare_products)
    views = random.choice([1, 1, 2, 3])
    plan = empty_plan(shoppers, slots, views)
    rows = [random.permutation(products)[:slots] for _ in range(shoppers)]
    plan[:, :, 0] = [rows[random.integers(shopper + 1)] for shopper in range(shoppers)]

    ties = {(u, v): random.random() for u in range(shoppers) for v in range(shoppers) if u != v}
    ties = {pair: strength for pair, strength in ties.items() if random.random() < 0.35}
    categories = [str(category) for category in random.choice(list("abc"), products)]
    largest = np.array([(plan == product).sum(axis=(0, 2)).max() for product in range(products)])
    problem = tiny(
        random.random((shoppers, products)) * (random.random((shoppers, products)) < 0.7),
        slots=slots,
        friendships=ties,
        social={(*pair, int(random.integers(products))): random.normal(0.3, 0.4) for pair in ties},
        group_social={(u, frozenset([v]), int(random.integers(products))): random.random() for u, v in list(ties)[::2]},
        values=random.normal(3, 2, products),
        slot_weights=random.choice([0, 1, 1, 4], slots),
        categories=categories,
        stock=np.where((largest == 0) & (random.random(products) < 0.2), 0, np.inf),
        capacities=np.where(random.random(products) < random.choice([0, 0.5, 1]), np.maximum(largest, 1), np.inf),
        rules=list(_rules(random, plan, categories)),
        social_weight=random.choice([0, 0.5, 0.7, 1]),
        teleport_discount=random.choice([0, 0.5]),
        crowd_factors=[(1,), (1, 1.3, 0.7)][random.integers(2)],
        max_views=int(views),
        max_subgroup_size=int(largest.max()) if random.random() < 0.4 else None,
    )
    if live:
        reached = random.integers(slots + 1, size=shoppers)
        plan[0, : reached[0]] = EMPTY  # a joiner
        problem = replace(problem, history=History(plan.copy(), reached))
    if change_slack is not None:
        cap = subgroup_changes(problem, plan) + change_slack
        problem = replace(problem, settings=replace(problem.settings, max_subgroup_changes=cap))
    return problem, plan


def _rules(random, plan, categories):
    shoppers, slots, _ = plan.shape
    for _ in range(random.integers(6)):
        shopper, slot, product = (int(random.integers(size)) for size in (shoppers, slots, len(categories)))
        kind = random.choice(["pin", "hide", "only"])
        if kind == "pin":
            yield Rule("pin", product=int(plan[shopper, slot, 0]), shopper=shopper, slot=slot)
        elif kind == "only":
            yield from (Rule("only", category=categories[shown], slot=slot) for shown in np.unique(plan[:, slot, 0]))
        elif product not in plan[shopper]:
            yield Rule("hide", product=product, shopper=shopper)
