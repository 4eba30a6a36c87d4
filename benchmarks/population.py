"""Who rated what and who knows whom, from a public data set or made up. The generator draws its groups from it."""

import sys
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import networkx as nx
import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.linalg import svds

from configurator.tables.importing.reading import read_table
from solvers import Floats

PRODUCTS = 10_000
_SHOPPERS, _GENRES, _RATINGS_EACH = 2_000, 40, 50  # of a made-up population: about those of the Last.fm set
_RANK = 48


@dataclass(frozen=True)
class Population:
    rated: csr_array  # shoppers by products, 1 where there is a rating
    friendships: nx.Graph  # its nodes are rows of `rated`

    def preferences(self, shoppers: list[int]) -> Floats:
        """From 0 to 1, by a truncated SVD. Not by our own learning, or improving it would change the problems."""
        scores = np.maximum(self.rated[shoppers] @ self._factors.T @ self._factors, 0)
        return scores / np.maximum(scores.max(axis=1, keepdims=True), 1e-9)

    @cached_property
    def _factors(self) -> Floats:
        side = min(self.rated.shape)
        return svds(self.rated, k=min(_RANK, side - 1), v0=np.ones(side))[2]


def made_up(seed: int) -> Population:
    """Friendships cluster, friends lean to the same genres, and a few products get most of the ratings."""
    random = np.random.default_rng(seed)
    friendships = nx.powerlaw_cluster_graph(_SHOPPERS, 6, 0.8, seed=seed)
    knows = nx.to_scipy_sparse_array(friendships)
    own = random.dirichlet(np.full(_GENRES, 0.05), _SHOPPERS)
    leanings = own + knows @ own / knows.sum(axis=1)[:, None]
    genres, popularity = random.integers(_GENRES, size=PRODUCTS), 1 / np.arange(10, PRODUCTS + 10)
    chances = (leaning[genres] * popularity for leaning in leanings)
    products = np.concatenate([random.choice(PRODUCTS, _RATINGS_EACH, False, each / each.sum()) for each in chances])
    places = np.repeat(np.arange(_SHOPPERS), _RATINGS_EACH), products
    return Population(csr_array((np.ones(len(products)), places), shape=(_SHOPPERS, PRODUCTS)), friendships)


def from_files(folder: Path) -> Population:
    """FilmTrust, Ciao or Last.fm as published, cut to the most rated products and to the shoppers who rated them."""
    pairs = np.array(sorted(set(_pairs("history", folder, "*ratings*"))))
    codes, products, counts = np.unique(pairs[:, 1], return_inverse=True, return_counts=True)
    kept = np.argsort(-counts, kind="stable")[:PRODUCTS]
    is_kept = np.isin(products, kept)
    names, shoppers = np.unique(pairs[is_kept, 0], return_inverse=True)
    rated = csr_array((np.ones(len(shoppers)), (shoppers, products[is_kept])), shape=(len(names), len(codes)))
    rows = {name: row for row, name in enumerate(names.tolist())}
    friends = _pairs("friendships", folder, "*trust*")
    return Population(rated[:, kept], nx.Graph([(rows[u], rows[v]) for u, v in friends if u in rows and v in rows]))


def _pairs(table: str, folder: Path, pattern: str) -> list[tuple[str, str]]:
    if not (path := min(folder.glob(pattern), default=None)):
        sys.exit(f"{folder} has no file named {pattern}.")
    if not (reading := read_table(table, path)).ok:
        sys.exit("\n".join([f"{path} cannot be read.", *reading.errors.lines()]))
    return [row[:2] for row in reading.rows]
