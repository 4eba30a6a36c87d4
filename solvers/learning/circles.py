"""Circles of friends who might shop together."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import networkx as nx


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
