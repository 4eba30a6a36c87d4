"""Ways to divide the shoppers into subgroups. Each takes a seed, whether or not it needs one."""

from collections.abc import Iterator

import networkx as nx
import numpy as np
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.spatial.distance import squareform

from solvers.problem import Problem

Subgroup = list[int]


def everyone_alone(problem: Problem, _seed: int) -> list[Subgroup]:
    return [[shopper] for shopper in range(len(problem.shoppers))]


def everyone_together(problem: Problem, _seed: int) -> list[Subgroup]:
    return [list(range(len(problem.shoppers)))]


def friend_circles(problem: Problem, seed: int) -> list[Subgroup]:
    """Louvain communities of the friendship graph."""
    return sorted(map(sorted, nx.community.louvain_communities(_friendship_graph(problem), seed=seed)))


def preference_clusters(problem: Problem, _seed: int) -> list[Subgroup]:
    """About √n clusters by Ward's method, on preferences scaled to unit length."""
    shoppers = len(problem.shoppers)
    if shoppers == 1:
        return [[0]]
    overlap = (problem.preferences @ problem.preferences.T).toarray()
    lengths = np.sqrt(np.maximum(overlap.diagonal(), np.finfo(float).eps))
    cosines = overlap / np.outer(lengths, lengths)
    squared = cosines.diagonal()[:, None] + cosines.diagonal() - 2 * cosines
    tree = linkage(squareform(np.sqrt(np.maximum(squared, 0)), checks=False), method="ward")
    labels = fcluster(tree, round(shoppers**0.5), criterion="maxclust")
    return sorted(np.flatnonzero(labels == label).tolist() for label in np.unique(labels))


def split_to_fit(problem: Problem, subgroups: list[Subgroup]) -> list[Subgroup]:
    """No part is larger than the size cap, or too large for the capacities to leave it a product for each slot."""
    limit = max(1, np.sort(problem.size_caps)[-len(problem.slots) :][0])
    if all(len(subgroup) <= limit for subgroup in subgroups):
        return subgroups
    graph = _friendship_graph(problem)
    return [part for subgroup in subgroups for part in _close_knit_parts(graph.subgraph(subgroup).copy(), int(limit))]


def _close_knit_parts(graph: nx.Graph, size: int) -> Iterator[Subgroup]:
    """Grows each part from the best connected shopper left, adding whoever has the strongest friendships with it."""
    while graph:
        strength = dict(graph.degree(weight="weight"))
        pull = dict.fromkeys(sorted(graph, key=lambda shopper: (-strength[shopper], shopper)), 0.0)
        part: Subgroup = []
        while pull and len(part) < size:
            part.append(max(pull, key=pull.__getitem__))
            del pull[part[-1]]
            for friend in pull.keys() & graph[part[-1]]:
                pull[friend] += graph[part[-1]][friend]["weight"]
        graph.remove_nodes_from(part)
        yield sorted(part)


def _friendship_graph(problem: Problem) -> nx.Graph:
    """An edge weighs the strengths of both directions together."""
    graph = nx.empty_graph(len(problem.shoppers))
    for u, v in problem.pairs.tolist():
        if strength := problem.friends[u].get(v, 0.0) + problem.friends[v].get(u, 0.0):
            graph.add_edge(u, v, weight=strength)
    return graph
