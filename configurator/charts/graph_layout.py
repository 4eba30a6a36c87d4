"""Where shoppers stand in a drawing of their friendships."""

import math
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any

import networkx as nx
import numpy as np
import plotly.graph_objects as go

from configurator.charts.theme import LINE
from solvers import Floats

Place = tuple[float, float]

BARE_AXES: dict[str, Any] = {"xaxis": {"visible": False}, "yaxis": {"visible": False}}

_LARGEST_SPRING_LAYOUT = 200  # its time grows with the square of the number of shoppers
_GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))


def positions(count: int, pairs: Iterable[Sequence[int]]) -> list[Place]:
    """A place for each of shoppers 0 to count − 1, friends near each other. The same friendships give the same."""
    return list(_positions(count, tuple(sorted({(min(pair), max(pair)) for pair in pairs}))))


def edges(
    places: Sequence[Place], pairs: Iterable[Sequence[int]], *, color: str = LINE, width: float = 1
) -> go.Scatter:
    """One trace with a line for each pair."""
    points = [point for first, second in pairs for point in (places[first], places[second], (None, None))]
    return go.Scatter(
        x=[x for x, _ in points],
        y=[y for _, y in points],
        mode="lines",
        line={"color": color, "width": width},
        hoverinfo="skip",
        showlegend=False,
    )


@lru_cache(maxsize=16)
def _positions(count: int, pairs: tuple[tuple[int, int], ...]) -> tuple[Place, ...]:
    """Each cluster gets a square as large as its share of the shoppers, and the squares are set in rows."""
    graph = nx.empty_graph(count)
    graph.add_edges_from(pairs)
    places: dict[int, Place] = {}
    left = top = row_height = 0.0
    for cluster in sorted(map(sorted, _clusters(graph)), key=len, reverse=True):
        side = math.sqrt(len(cluster))
        if left + side > 1.5 * math.sqrt(count):
            left, top, row_height = 0.0, top - row_height, 0.0
        arrange = _spring_layout if count <= _LARGEST_SPRING_LAYOUT and len(cluster) > 1 else _spiral_layout
        for shopper, (x, y) in zip(cluster, arrange(graph, cluster).tolist(), strict=True):
            places[shopper] = round(left + side * (0.5 + 0.42 * x), 3), round(top - side * (0.5 + 0.42 * y), 3)
        left, row_height = left + side, max(row_height, side)
    return tuple(places[shopper] for shopper in range(count))


def _clusters(graph: nx.Graph) -> Iterable[set[int]]:
    if len(graph) <= _LARGEST_SPRING_LAYOUT:
        return nx.connected_components(graph)
    return nx.community.fast_label_propagation_communities(graph, seed=0)


def _spring_layout(graph: nx.Graph, cluster: list[int]) -> Floats:
    """Places from −1 to 1. Springs crowd the middle, so each is moved halfway to where its rank would put it."""
    friends = nx.empty_graph(cluster)
    friends.add_edges_from(graph.subgraph(cluster).edges)
    points = np.array(list(nx.spring_layout(friends, k=2 / math.sqrt(len(cluster)), iterations=80, seed=0).values()))
    scaled = (points - points.min(axis=0)) / np.maximum(np.ptp(points, axis=0), 1e-9)
    return scaled + points.argsort(axis=0).argsort(axis=0) / (len(cluster) - 1) - 1


def _spiral_layout(graph: nx.Graph, cluster: list[int]) -> Floats:
    """Places from −1 to 1, on a golden-angle spiral, the best connected at its centre."""
    rank = np.argsort([-graph.degree(shopper) for shopper in cluster], kind="stable").argsort()
    seeds = np.sqrt(rank / len(cluster)) * np.exp(1j * _GOLDEN_ANGLE * rank)
    return np.column_stack([seeds.real, seeds.imag])
