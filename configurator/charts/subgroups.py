"""The friendship graph at one slot."""

from collections.abc import Sequence

import plotly.graph_objects as go

from configurator.charts import graph_layout
from configurator.charts.tags import ALONE, colour, letter
from configurator.charts.theme import INK, MUTED, NEUTRAL, Figure, figure, text

_MOST_NAMED = 40
_MOST_LETTERED = 200


def subgroup_diagram(
    names: Sequence[str], pairs: Sequence[Sequence[int]], tags: Sequence[int], products: Sequence[str]
) -> Figure:
    """`tags` and `products` are each shopper's at the slot. The places depend on the friendships alone."""
    places = graph_layout.positions(len(names), pairs)
    together = [(u, v) for u, v in pairs if tags[u] == tags[v] != ALONE]
    apart = [(u, v) for u, v in pairs if not tags[u] == tags[v] != ALONE]
    size = 30 if len(names) <= _MOST_NAMED else 19 if len(names) <= _MOST_LETTERED else 8
    x, y = zip(*places, strict=True)
    traces = [
        graph_layout.edges(places, apart),
        graph_layout.edges(places, together, color=MUTED, width=2 if len(names) <= _MOST_NAMED else 0.6),
        go.Scatter(
            x=x,
            y=y,
            mode="markers+text" if len(names) <= _MOST_LETTERED else "markers",
            marker={"size": size, "color": [colour(tag) for tag in tags], "line": {"color": NEUTRAL, "width": 1}},
            text=[letter(tag) for tag in tags],
            textfont={"color": INK, "size": size // 5 + 6, "weight": 600},
            hovertext=[
                f"<b>{text(name)}</b><br>{text(product)}<br>{'Alone' if tag == ALONE else f'Subgroup {letter(tag)}'}"
                for name, product, tag in zip(names, products, tags, strict=True)
            ],
            hoverinfo="text",
        ),
    ]
    if len(names) <= _MOST_NAMED:
        traces.append(
            go.Scatter(
                x=x,
                y=y,
                mode="markers+text",
                marker={"size": size - 4, "opacity": 0},  # keeps the name clear of the circle
                text=[text(name, 18) for name in names],
                textposition="bottom center",
                textfont={"color": INK, "size": 11.5, "shadow": "0 0 3px #fff, 0 0 3px #fff"},
                cliponaxis=False,
                hoverinfo="skip",
            )
        )
    height = 360 if len(names) <= 8 else 540
    return figure(traces, height=height, showlegend=False, margin={"l": 24, "r": 24, "b": 20}, **graph_layout.BARE_AXES)
