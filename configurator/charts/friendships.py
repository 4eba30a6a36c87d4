"""A group's friendships as a graph."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import plotly.graph_objects as go

from configurator.charts.graph_layout import BARE_AXES, edges, positions
from configurator.charts.theme import ACCENT, INK, NEUTRAL, PALETTE, WARM, Figure, figure, text
from configurator.wording import counted

MOST_LINES = 3_000

_MOST_LABELLED = 30
_WIDTHS = (0.6, 1.3, 2.4)  # by thirds of the strongest friendship


class Person(NamedTuple):
    key: int
    name: str


def friendship_graph(
    people: Sequence[Person], friendships: Iterable[tuple[int, int, float]], chosen: int | None = None
) -> Figure:
    """Takes (shopper's key, friend's key, strength). A pair gets one line, as thick as its stronger direction."""
    index = {person.key: position for position, person in enumerate(people)}
    strengths: dict[tuple[int, int], float] = {}
    for shopper, friend, strength in friendships:
        first, second = sorted((index[shopper], index[friend]))
        strengths[first, second] = max(strength, strengths.get((first, second), 0.0))
    places = positions(len(people), strengths)
    strongest = sorted(strengths, key=strengths.__getitem__, reverse=True)[:MOST_LINES]
    top = max(strengths.values(), default=0.0) or 1.0
    thirds = {pair: min(int(3 * strengths[pair] / top), 2) for pair in strongest}
    lines = [
        edges(places, [pair for pair in strongest if thirds[pair] == third], color=NEUTRAL, width=width)
        for third, width in enumerate(_WIDTHS)
    ]
    if len(strongest) > 150:
        lines = [line.update(opacity=0.35) for line in lines]
    if chosen in index:
        lines.append(edges(places, [pair for pair in strengths if index[chosen] in pair], color=WARM, width=2.5))
    friends = Counter(member for pair in strengths for member in pair)
    return figure([*lines, _dots(people, places, friends, chosen)], height=460, **BARE_AXES)


def _dots(
    people: Sequence[Person], places: Sequence[tuple[float, float]], friends: Counter[int], chosen: int | None
) -> go.Scatter:
    is_small = len(people) <= _MOST_LABELLED
    size = 20 if is_small else 11 if len(people) <= 300 else 6
    return go.Scatter(
        x=[x for x, _ in places],
        y=[y for _, y in places],
        customdata=[person.key for person in people],
        mode="markers+text",
        text=[text(person.name, 18) if is_small or person.key == chosen else "" for person in people],
        textposition="bottom center",
        textfont={"color": INK},
        hovertext=[f"{text(person.name)}<br>{counted(friends[at], 'friend')}" for at, person in enumerate(people)],
        hoverinfo="text",
        marker={
            "size": [24 if person.key == chosen else size for person in people],
            "color": [WARM if person.key == chosen else PALETTE[0] for person in people],
            "symbol": ["diamond" if person.key == chosen else "circle" for person in people],
            "line": {"color": ACCENT, "width": 1},
            "opacity": 1,
        },
        cliponaxis=False,
        showlegend=False,
    )
