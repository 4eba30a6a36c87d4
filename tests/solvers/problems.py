"""Problems for tests: tiny ones written by hand, the paper's camera shop, and seeded random ones."""

import itertools
from dataclasses import replace

import numpy as np
from hypothesis import strategies as st
from scipy.sparse import csr_array

from solvers import EMPTY, History, Problem, Rule, Settings, score, violations
from solvers.plan import empty_plan

OPTIONS = (
    "values", "negative", "weights", "social", "teleport", "crowd", "group_social",
    "views", "size_cap", "capacity", "change_cap", "rules", "stock", "history",
    "sections", "families", "counts",
)  # fmt: skip


def tiny(preferences, *, slots=2, friends=(), **given):
    """Shoppers Ann, Ben..., products p0, p1..., slots s0, s1... Takes fields of Problem and of Settings alike."""
    tastes = np.array(preferences, dtype=float)
    settings = {name: given.pop(name) for name in Settings().as_dict() if name in given}
    fields = {
        "shoppers": [*("Ann", "Ben", "Cy", "Di"), *(f"u{u}" for u in range(4, len(tastes)))][: len(tastes)],
        "products": [f"p{product}" for product in range(tastes.shape[1])],
        "slots": [f"s{slot}" for slot in range(slots)],
        "friendships": {tie: 1.0 for pair in friends for tie in (pair, pair[::-1])},
        "settings": Settings(**settings),
    }
    return Problem(preferences=csr_array(tastes), **fields | given)


def plan_of(*walks, views=1):
    """One walk per shopper. A cell is a product, a tuple of products (the primary first), or None."""
    plan = empty_plan(len(walks), len(walks[0]), views)
    for shopper, walk in enumerate(walks):
        for slot, cell in enumerate(walk):
            if cell is not None:
                plan[shopper, slot, : np.size(cell)] = cell
    return plan


def two_friends(**given):
    """Ann and Ben have different favourites, and both quite like p2."""
    return tiny([[1.0, 0.0, 0.6, 0.1], [0.0, 0.8, 0.5, 0.2]], friends=[(0, 1)], **given)


def camera_shop(**settings):
    """The worked example of Ko, Lai, Shuai, Yang, Lee and Yu (VLDB 2020), who print its totals doubled."""
    ties = [(0, 1), (0, 2), (0, 3), (1, 0), (1, 2), (2, 0), (2, 1), (3, 0)]
    table = np.array(  # a row per product: four preferences, then the social utility of each tie
        [
            [0.80, 0.70, 0.00, 0.10, 0.20, 0.00, 0.20, 0.20, 0.00, 0.00, 0.10, 0.30],
            [0.85, 1.00, 0.15, 0.00, 0.05, 0.05, 0.05, 0.05, 0.05, 0.05, 0.05, 0.05],
            [0.10, 0.15, 0.70, 0.30, 0.10, 0.10, 0.10, 0.10, 0.10, 0.10, 0.10, 0.05],
            [0.05, 0.20, 0.60, 1.00, 0.00, 0.00, 0.05, 0.05, 0.20, 0.05, 0.20, 0.00],
            [1.00, 0.10, 0.10, 0.95, 0.05, 0.30, 0.20, 0.05, 0.00, 0.30, 0.05, 0.25],
        ]
    )
    return Problem(
        shoppers=["Alice", "Bob", "Charlie", "Dave"],
        products=["tripod", "dslr", "portable-storage", "memory-card", "selfie-camera"],
        slots=["1", "2", "3"],
        preferences=csr_array(table[:, :4].T),
        friendships=dict.fromkeys(ties, 1.0),
        social={(*tie, c): float(table[c, 4 + column]) for column, tie in enumerate(ties) for c in range(5)},
        settings=Settings(**settings),
    )


def random_problem(seed, options=(), *, shoppers=4, products=7, slots=3):
    """The base problem with the named OPTIONS switched on. With constraints on, it may have no plan."""
    assert set(options) <= set(OPTIONS)
    rng = np.random.default_rng(seed)
    ties = [tie for tie in itertools.permutations(range(shoppers), 2) if rng.random() < 0.55]
    lowest = -0.6 if "negative" in options else 0.0

    def utility():
        return round(rng.uniform(lowest, 1), 2)

    def company(shopper):
        return frozenset(friend for u, friend in ties if u == shopper and rng.random() < 0.7)

    companies = [(u, company(u), int(rng.integers(products))) for u in range(shoppers) for _ in range(4)]
    fields = {
        "values": {"values": rng.uniform(0.5, 9, products).round(1)},
        "negative": {"values": rng.uniform(-5, 9, products).round(1)},
        "weights": {"slot_weights": rng.choice([0, 1, 1, 3, 9], slots)},
        "social": {"social": {(*tie, c): utility() for tie in ties for c in range(products) if rng.random() < 0.4}},
        "teleport": {"teleport_discount": float(rng.choice([0.2, 0.5, 0.9]))},
        "crowd": {"crowd_factors": tuple(rng.uniform(0, 2, rng.integers(1, 4)).round(1).tolist())},
        "group_social": {"group_social": {row: 2 * utility() for row in companies if row[1]}},
        "views": {"max_views": int(rng.integers(2, 4))},
        "size_cap": {"max_subgroup_size": int(rng.integers(1, 4))},
        "capacity": {"capacities": rng.choice([0, 1, 2, 2, np.inf, np.inf], products)},
        "change_cap": {"max_subgroup_changes": int(rng.integers(0, 3))},
        "rules": {"rules": [_random_rule(rng, shoppers, products, slots) for _ in range(rng.integers(1, 4))]},
        "stock": {"stock": rng.choice([0, 1, 5, 5, np.inf, np.inf], products)},
    }
    problem = tiny(
        (rng.random((shoppers, products)) * (rng.random((shoppers, products)) < 0.7)).round(2),
        slots=slots,
        friendships={tie: float(rng.choice([0.3, 0.7, 1.0])) for tie in ties},
        categories=["ab"[product % 2] for product in range(products)],
        social_weight=float(rng.choice([0, 0.3, 0.5, 0.5, 0.7, 1] if options else [0.3, 0.5, 0.7])),
        **{name: value for option in fields if option in options for name, value in fields[option].items()},
    )
    problem = replace(problem, history=_random_history(rng, problem)) if "history" in options else problem
    return _with_assortment(rng, problem, options)


def _with_assortment(rng, problem, options):
    shoppers, products, slots = len(problem.shoppers), len(problem.products), len(problem.slots)
    fields, settings = {}, {}
    if "sections" in options:
        fields["sections"] = ["" if rng.random() < 0.15 else f"bay {slot // 2}" for slot in range(slots)]
        fields["categories"] = [("a", "b", "a", "b", "a > x", "")[product % 6] for product in range(products)]
        settings["one_category_per_section"] = True
    if "families" in options:
        fields["families"] = [f"f{rng.integers(max(2, products // 3))}" * (rng.random() < 0.8) for _ in range(products)]
        settings["max_per_family"] = int(rng.choice([1, 1, 2]))
    if "counts" in options:
        fields["brands"] = rng.choice(["", "Acme", "Zed"], products).tolist()
        subjects = [{"brand": "Acme"}, {"brand": "Zed"}, {"category": "a"}, {"product": int(rng.integers(products))}]
        fields["rules"] = list(problem.rules)
        for kind, count in [("at-least", 1), ("at-most", 1), ("at-least", 2), ("at-most", 0)][: rng.integers(1, 5)]:
            shopper = int(rng.integers(shoppers)) if count != 1 or rng.random() < 0.3 else None
            fields["rules"].append(Rule(kind, shopper=shopper, count=count, **subjects[rng.integers(4 - (count > 1))]))
    return replace(problem, settings=replace(problem.settings, **settings), **fields) if fields else problem


@st.composite
def problems(draw, options=OPTIONS, *, shoppers=4, products=7, slots=3):
    """Random problems of at most this size, over every mix of the options."""
    slots = draw(st.integers(1, slots))
    return random_problem(
        draw(st.integers(0, 2**32 - 1)),
        [option for option in options if draw(st.booleans())],
        shoppers=draw(st.integers(1, shoppers)),
        products=draw(st.integers(slots, products)),
        slots=slots,
    )


def brute_force(problem):
    """The best score over every feasible plan, or None if there is none. For a handful of cells only."""
    every_walk = (_walks(problem, shopper) for shopper in range(len(problem.shoppers)))
    plans = (np.stack(walks) for walks in itertools.product(*every_walk))
    best_first = sorted(plans, key=lambda plan: -score(problem, plan))
    return next((score(problem, plan) for plan in best_first if not violations(problem, plan)), None)


def _walks(problem, shopper):
    views, products = problem.settings.max_views, range(len(problem.products))
    past = [] if problem.history is None else problem.history.views[shopper, : problem.history.reached[shopper]]
    cells = [
        (*cell, *[EMPTY] * (views - count))
        for count in range(1, views + 1)
        for cell in itertools.permutations(products, count)
        if sorted(cell[1:]) == list(cell[1:])
    ]
    ahead = itertools.product(cells, repeat=len(problem.slots) - len(past))
    walks = (np.array([*past, *rest], dtype=np.int32) for rest in ahead)
    return [walk for walk in walks if len(set(walk[walk != EMPTY])) == (walk != EMPTY).sum()]


def _random_rule(rng, shoppers, products, slots):
    shopper = int(rng.integers(shoppers)) if rng.random() < 0.6 else None
    product, slot, category = int(rng.integers(products)), int(rng.integers(slots)), str(rng.choice(["a", "b"]))
    rules = [
        Rule("pin", product, shopper=shopper, slot=slot),
        Rule("pin", product, shopper=shopper, slot=slot),
        Rule("hide", product, shopper=shopper),
        Rule("hide", category=category, shopper=shopper, slot=slot),
        Rule("only", category=category, shopper=shopper, slot=slot),
    ]
    return rules[rng.integers(len(rules))]


def _random_history(rng, problem):
    """Shoppers part of the way along; some joined late, and some have left. The past may break today's rules."""
    shoppers, slots = len(problem.shoppers), len(problem.slots)
    views = empty_plan(shoppers, slots, problem.settings.max_views)
    reached = rng.integers(0, slots + 1, shoppers)
    shelf = rng.permutation(len(problem.products))
    for shopper in range(shoppers):
        walk = shelf if rng.random() < 0.6 else rng.permutation(shelf)
        views[shopper, : reached[shopper], 0] = walk[: reached[shopper]]
        if rng.random() < 0.2:
            views[shopper, : min(1, reached[shopper])] = EMPTY
        elif rng.random() < 0.2:
            reached[shopper] = slots
    return History(views, reached)
