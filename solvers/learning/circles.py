"""Circles of shoppers who might shop together."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import networkx as nx
import numpy as np
from scipy.sparse import csr_array


class Circle(NamedTuple):
    shoppers: list[int]
    friendships: int  # pairs of members who are friends, in either direction


def circles_of(pairs: Iterable[tuple[int, int]], size: int) -> Iterator[Circle]:
    """Connected circles of 2 to `size` shoppers, with nobody in two, from the densest part of the graph outward.

    Communities come in any size, and cutting one to fit leaves members with no friend in their piece. So each circle
    is grown instead: from the free shopper deepest in the graph's cores, by whoever knows most of its members.
    """
    graph = nx.Graph(sorted(pairs))
    depth = nx.core_number(graph)
    for founder in sorted(graph, key=lambda shopper: (-depth[shopper], -graph.degree[shopper], shopper)):
        if founder in graph and graph.degree[founder]:
            members = _grown(graph, founder, size, depth)
            yield Circle(members, graph.subgraph(members).number_of_edges())
            graph.remove_nodes_from(members)


def _grown(graph: nx.Graph, founder: int, size: int, depth: dict[int, int]) -> list[int]:
    members, known_members = {founder: None}, Counter(iter(graph[founder]))
    while known_members and len(members) < size:
        joiner = max(known_members, key=lambda shopper: (known_members[shopper], depth[shopper], -shopper))
        members[joiner] = None
        del known_members[joiner]
        known_members.update(friend for friend in graph[joiner] if friend not in members)
    return list(members)


def circles_by_taste(preferences: csr_array, size: int) -> Iterator[list[int]]:
    """Circles of 2 to `size` rows who like the same products, with nobody in two, the most alike first.

    Likeness is the cosine of the squared preferences, in which a product counts for less the more that everyone likes
    it. Each circle is the free shopper whose nearest neighbours are nearest, with those neighbours.
    """
    keen = preferences.multiply(preferences)
    keen = csr_array(keen.multiply(np.log((1 + keen.shape[0]) / (0.5 + keen.sum(axis=0)))))
    lengths = np.sqrt(keen.multiply(keen).sum(axis=1)).clip(1e-12)
    likeness = (keen @ keen.T).toarray() / np.outer(lengths, lengths)
    np.fill_diagonal(likeness, 0)
    while (neighbours := min(size, len(likeness)) - 1) > 0 and likeness.any():
        founder = int(np.partition(likeness, -neighbours)[:, -neighbours:].sum(axis=1).argmax())
        nearest = np.argsort(-likeness[founder], kind="stable")[:neighbours]
        members = [founder, *nearest[likeness[founder, nearest] > 0].tolist()]
        yield members
        likeness[members, :] = likeness[:, members] = 0
