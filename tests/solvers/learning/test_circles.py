from itertools import combinations

import networkx as nx

from solvers.learning.circles import circles_of


def test_the_closest_circle_comes_first_and_bridges_are_not_crossed():
    pairs = [*combinations(range(4), 2), *combinations(range(4, 9), 2), (3, 4)]

    circles = [(sorted(shoppers), friendships) for shoppers, friendships in circles_of(pairs, 5)]

    assert circles == [([4, 5, 6, 7, 8], 10), ([0, 1, 2, 3], 6)]


def test_circles_are_connected_within_the_size_and_share_nobody():
    graph = nx.barabasi_albert_graph(200, 2, seed=0)

    circles = [circle.shoppers for circle in circles_of(graph.edges, 7)]

    assert sum(map(len, circles)) == len(set().union(*circles)) > 100
    assert all(2 <= len(members) <= 7 and nx.is_connected(graph.subgraph(members)) for members in circles)
