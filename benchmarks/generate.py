"""Writes problem folders for the benchmarks. The same name, seed and data always give the same problem.

    python -m benchmarks.generate FOLDER [NAME ...] [--data DATA_SET] [--seed 0]

A name is party-N (N shoppers who are all friends) or group-N (N found by a random walk along friendships), then any
of -changecap, -sizecap, -crowd, -views, -teleport, -sections and -unweighted. A variant has the same shoppers.
There are 10,000 products, or all those of a smaller data set, and 50 slots.

DATA_SET is a folder with a *ratings* and a *trust* file, as FilmTrust, Ciao and Last.fm are published. Without it the
preferences and friendships are made up. Prices, categories, slot weights and friendships' strengths always are.
"""

import argparse
import json
import re
import sys
from collections.abc import Iterable, Iterator
from itertools import combinations
from pathlib import Path
from typing import NamedTuple

import networkx as nx
import numpy as np
from numpy.random import Generator

from benchmarks.harness import DEFAULT_PROBLEMS
from benchmarks.population import Population, from_files, made_up
from configurator.tables.writing import csv_bytes

VARIANTS = ("changecap", "sizecap", "crowd", "views", "teleport", "sections", "unweighted")
_SLOTS, _SLOTS_IN_AN_AISLE, _SLOTS_IN_A_SECTION = 50, 10, 5
_CATEGORIES, _FAMILIES = 20, 400
_MOST_PREFERENCES, _MOST_PREFERENCES_EACH = 375_000, 1_000
_MOST_STRENGTH = 1.5  # of one shopper's friendships together


class Recipe(NamedTuple):
    all_friends: bool
    size: int
    variants: list[str]

    @classmethod
    def named(cls, name: str) -> "Recipe":
        if not (parts := re.fullmatch(rf"(party|group)-([1-9][0-9]*)((?:-(?:{'|'.join(VARIANTS)}))*)", name)):
            sys.exit(f"{name} is no folder, nor party-N or group-N followed by any of -{', -'.join(VARIANTS)}.")
        return cls(parts[1] == "party", int(parts[2]), parts[3].split("-")[1:])

    def settings(self) -> dict[str, object]:
        of_variant: dict[str, dict[str, object]] = {
            "changecap": {"max_subgroup_changes": self.size if self.all_friends else 2 * self.size},
            "sizecap": {"max_subgroup_size": 4},
            "crowd": {"crowd_factors": [1, 0.8, 0.6]},
            "views": {"max_views": 2},
            "teleport": {"teleport_discount": 0.5},
            "sections": {"one_category_per_section": True, "max_per_family": 2},
        }
        return {name: value for each in self.variants for name, value in of_variant.get(each, {}).items()}


def write(folder: Path, recipe: Recipe, population: Population, seed: int) -> None:
    random = np.random.default_rng([seed, recipe.size])
    shoppers = _random_walk(population.friendships, recipe.size, random)
    pairs = combinations(shoppers, 2) if recipe.all_friends else population.friendships.subgraph(shoppers).edges
    tables: dict[str, tuple[str, Iterable[Iterable[object]]]] = {
        "shoppers": ("shopper", ([f"u{shopper}"] for shopper in shoppers)),
        "products": (
            "product price cost category family",
            _products(population.rated.shape[1], np.random.default_rng(seed)),
        ),
        "slots": ("slot weight aisle section", _slots(weighted="unweighted" not in recipe.variants)),
        "preferences": ("shopper product preference", _preferences(population, shoppers)),
        "friendships": ("shopper friend strength", _friendships(nx.Graph(list(pairs)), random)),
    }
    folder.mkdir(parents=True, exist_ok=True)
    for name, (header, rows) in tables.items():
        (folder / f"{name}.csv").write_bytes(csv_bytes(header.split(), rows))
    (folder / "settings.json").write_text(json.dumps(recipe.settings(), indent=2) + "\n")


def _random_walk(friendships: nx.Graph, size: int, random: Generator) -> list[int]:
    """Half of the steps go back to someone already met, so that a group is a circle rather than a chain."""
    connected = sorted(max(nx.connected_components(friendships), key=len, default=()))
    if len(connected) < size:
        sys.exit(f"A group of {size:,} cannot be drawn: at most {len(connected):,} are linked by friendships.")
    here = int(random.choice(connected))
    met = [here]
    while len(met) < size:
        here = int(random.choice(met if random.random() < 0.5 else sorted(friendships[here])))
        if here not in met:
            met.append(here)
    return sorted(met)


def _products(count: int, random: Generator) -> Iterator[tuple[str, float, float, str, str]]:
    prices = np.ceil(random.lognormal(np.log(25), 0.5, count)) - 0.01
    shares, families = random.uniform(0.4, 0.7, count), random.integers(_FAMILIES, size=count)
    for product, (price, share, family) in enumerate(zip(prices.tolist(), shares.tolist(), families, strict=True)):
        yield f"p{product}", round(price, 2), round(price * share, 2), f"c{family % _CATEGORIES}", f"f{family}"


def _slots(*, weighted: bool) -> Iterator[tuple[str, float, int, str]]:
    """The middle of an aisle gets nine times the attention of its ends."""
    for slot in range(_SLOTS):
        aisle, place = divmod(slot, _SLOTS_IN_AN_AISLE)
        weight = 1 + 8 * float(np.sin(np.pi * place / (_SLOTS_IN_AN_AISLE - 1))) if weighted else 1
        yield f"s{slot + 1}", round(weight, 1), aisle + 1, f"bay {slot // _SLOTS_IN_A_SECTION + 1}"


def _preferences(population: Population, shoppers: list[int]) -> Iterator[tuple[str, str, float]]:
    most = min(_MOST_PREFERENCES_EACH, _MOST_PREFERENCES // len(shoppers))
    for shopper, row in zip(shoppers, population.preferences(shoppers).round(3), strict=True):
        best = np.sort(np.argsort(-row, kind="stable")[:most])
        yield from ((f"u{shopper}", f"p{product}", float(row[product])) for product in best if row[product])


def _friendships(graph: nx.Graph, random: Generator) -> Iterator[tuple[str, str, float]]:
    for shopper in sorted(graph):
        strengths = random.uniform(0.2, 0.8, len(graph[shopper]))
        strengths *= min(1, _MOST_STRENGTH / strengths.sum())
        for friend, strength in zip(sorted(graph[shopper]), strengths.tolist(), strict=True):
            yield f"u{shopper}", f"u{friend}", round(strength, 4)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("names", nargs="*", default=DEFAULT_PROBLEMS, help=f"by default {', '.join(DEFAULT_PROBLEMS)}")
    parser.add_argument("--data", type=Path, metavar="DATA_SET")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    recipes = {name: Recipe.named(name) for name in options.names}
    population = from_files(options.data) if options.data else made_up(options.seed)
    for name, recipe in recipes.items():
        write(options.folder / name, recipe, population, options.seed)


if __name__ == "__main__":
    main()
