"""The demo store's made-up shoppers, with their preferences, orders and friendships."""

from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np
from numpy.random import Generator

from configurator.tables.rows import HistoryRow, ProductRow
from solvers import Floats

# Each group is a few circles of close friends, and each circle has two categories that it is keen on.
GROUPS: dict[str, list[tuple[str, list[str]]]] = {
    "Weekend walkers": [
        ("Ada Bram Cleo Dev", ["Hiking", "Camping"]),
        ("Elin Femi Gus", ["Cycling", "Coffee and tea"]),
        ("Hana Ivo Jude", ["Garden", "Camping"]),
    ],
    "Supper club": [
        ("Kai Lena Milo Nia", ["Cookware", "Garden"]),
        ("Omar Pia Quinn Rosa", ["Baking", "Coffee and tea"]),
        ("Sami Tess Uma Vik", ["Living room", "Cookware"]),
    ],
    "Games night": [("Wren Xavi Yara Zed", ["Games", "Audio"]), ("Arlo Bea Cyrus", ["Games", "Baking"])],
    "New flatmates": [("Dana Emil Faye", ["Living room", "Audio"]), ("Gil Hugo", ["Cycling", "Cookware"])],
}

_FAVOURITES = 120
_ORDERS, _LINES_IN_AN_ORDER = 8, 3


def preferences(random: Generator, catalog: Sequence[ProductRow], liked_categories: list[str], members: int) -> Floats:
    """Members by products. Each is partly the circle's and partly the shopper's own, with one more category."""
    categories = np.array([row.category.rpartition(" > ")[2] for row in catalog])
    own_category = categories == random.choice(categories, size=(members, 1))
    interest = np.where(np.isin(categories, liked_categories), 1.0, np.where(own_category, 0.9, 0.25))
    preference = interest * (0.4 * random.random(len(catalog)) + 0.6 * random.random(interest.shape)) ** 2
    least_kept = np.sort(preference, axis=1)[:, [-_FAVOURITES]]
    return np.where(preference >= least_kept, preference, 0).round(2)


def orders(random: Generator, catalog: Sequence[ProductRow], shopper: str, preference: Floats) -> Iterator[HistoryRow]:
    """Mostly of what they like best."""
    chances = preference**3 / (preference**3).sum()
    baskets = random.choice(len(catalog), (_ORDERS, _LINES_IN_AN_ORDER), replace=False, p=chances)
    for number, basket in enumerate(baskets, 1):
        for product in basket:
            yield HistoryRow(shopper, catalog[product].product, quantity=1, order=f"{shopper}-{number}")


def friendships(random: Generator, circle_of: Sequence[int]) -> Iterator[tuple[int, int, float]]:
    """Strong friendships within a circle, and some weaker ones between circles."""
    for first, second in combinations(range(len(circle_of)), 2):
        close = circle_of[first] == circle_of[second]
        if close or random.random() < 0.25:
            for shopper, friend in ((first, second), (second, first)):
                yield shopper, friend, round(random.uniform(*((0.15, 0.35) if close else (0.05, 0.25))), 2)
