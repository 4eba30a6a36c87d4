from itertools import combinations

from configurator.charts import friendships
from configurator.charts.friendships import Person, friendship_graph

PEOPLE = [Person(7, "<a href=x>"), Person(8, "=1+1"), Person(9, "Alone")]


def lines(graph):
    return [len(trace["x"]) // 3 for trace in graph["data"] if trace["mode"] == "lines"]


def test_names_stay_text_and_each_dot_knows_its_shopper():
    dots = friendship_graph(PEOPLE, [(7, 8, 0.5)])["data"][-1]
    assert list(dots["text"]) == ["&lt;a href=x&gt;", "=1+1", "Alone"]
    assert list(dots["hovertext"]) == ["&lt;a href=x&gt;<br>1 friend", "=1+1<br>1 friend", "Alone<br>0 friends"]
    assert list(dots["customdata"]) == [7, 8, 9]


def test_a_pair_gets_one_line_as_thick_as_its_stronger_direction():
    assert lines(friendship_graph(PEOPLE, [(7, 8, 0.01), (8, 7, 0.3), (8, 9, 0.01)])) == [1, 0, 1]


def test_the_chosen_shopper_differs_in_shape_and_their_ties_are_drawn_over():
    graph = friendship_graph(PEOPLE, [(7, 8, 1), (8, 9, 1)], chosen=9)
    assert list(graph["data"][-1]["marker"]["symbol"]) == ["circle", "circle", "diamond"]
    assert lines(graph)[-1] == 1


def test_only_so_many_lines_are_drawn(monkeypatch):
    monkeypatch.setattr(friendships, "MOST_LINES", 2)
    assert sum(lines(friendship_graph(PEOPLE, [(*pair, 1) for pair in combinations([7, 8, 9], 2)]))) == 2
