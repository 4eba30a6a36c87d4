import json

import networkx as nx
import numpy as np
import pytest

from configurator.charts import curves, earnings, flow, graph_layout, theme
from configurator.charts.subgroups import subgroup_diagram
from configurator.charts.tags import ALONE

MARKUP = "<a href=x>%{y}"


@pytest.mark.parametrize(
    "draw",
    [
        lambda: earnings.ranking([(MARKUP, 1, 2)], MARKUP),
        lambda: earnings.along_the_walk([(MARKUP, 1, 2)], MARKUP),
        lambda: subgroup_diagram([MARKUP, "Bo"], [(0, 1)], [0, 0], [MARKUP] * 2),
        lambda: flow.flow_diagram(np.zeros((2, 1), dtype=int), [MARKUP], [{0: MARKUP}]),
        lambda: curves.sweep_curve("Setting", ["1"], {"Line": [1.0]}, MARKUP, "Profit"),
    ],
)
def test_users_text_reaches_plotly_as_neither_a_tag_nor_a_placeholder(draw):
    drawn = json.dumps(draw())
    assert "&lt;a href=x&gt;%&#123;y}" in drawn
    assert "<a" not in drawn


def test_a_long_label_is_cut_before_it_is_escaped():
    assert theme.text("a & b & c", 4) == "a &amp;…"


@pytest.mark.parametrize("count", [1, 2, 30, 260])
def test_every_shopper_has_a_place_of_their_own_whatever_the_order_of_the_pairs(count):
    pairs = list(nx.gnm_random_graph(count, count, seed=1).edges)
    places = graph_layout.positions(count, pairs)
    assert len(set(places)) == count
    assert graph_layout.positions(count, [pair[::-1] for pair in reversed(pairs)]) == places


def test_shoppers_stay_in_place_while_the_dark_lines_follow_the_subgroups():
    first, second = (
        subgroup_diagram(list("abc"), [(0, 1), (1, 2)], tags, list("xyz"))["data"]
        for tags in ([0, 0, ALONE], [ALONE, ALONE, ALONE])
    )
    assert (first[2]["x"], first[2]["y"]) == (second[2]["x"], second[2]["y"])
    assert first[1]["x"] == [*first[2]["x"][:2], None]
    assert second[1]["x"] == []


def test_the_flow_has_a_ribbon_for_each_way_that_shoppers_move():
    tags = np.array([[0, 0], [0, 0], [0, 1], [ALONE, 1]])
    drawn = flow.flow_diagram(tags, ["door", "middle"], [{0: "Tent"}, {0: "Lamp", 1: "Mug"}])
    assert drawn["data"][0]["y"] == [3, 1, 2, 2]
    assert sum(shape["path"].count("M") for shape in drawn["layout"]["shapes"]) == 3


def test_the_flow_draws_small_subgroups_as_one_and_loses_nobody():
    tags = np.repeat(np.arange(20), 2)[:, None]
    bars = flow.flow_diagram(tags, ["door"], [dict.fromkeys(range(20), "Tent")])["data"][0]
    assert bars["y"] == [2] * flow.MOST_SUBGROUPS + [40 - 2 * flow.MOST_SUBGROUPS]


def test_the_search_curve_runs_on_to_the_present():
    score, bound = curves.search_curve([[1, None, 9], [2, 7, 8]], now=5)["data"]
    assert (score["x"], score["y"], bound["y"]) == ([1, 2, 5], [None, 7, 7], [9, 8, 8])
