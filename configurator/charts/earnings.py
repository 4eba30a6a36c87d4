"""Where a plan's profit comes from, and whom it serves."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from configurator.charts.theme import ACCENT, WARM, Figure, amount_axis, figure, slot_axis, text
from configurator.wording import counted

Split = tuple[str, float, float]  # a name, then its personal and its social earnings

_PARTS: dict[str, dict[str, Any]] = {
    "Own taste": {"color": ACCENT},
    "Company": {
        "color": WARM,
        "pattern": {"shape": "/", "size": 7, "solidity": 0.2, "fgcolor": "#fff", "fillmode": "overlay"},
    },
}


def ranking(splits: Sequence[Split], currency: str) -> Figure:
    """A bar for each, from the top down."""
    places = list(range(len(splits)))
    names = {"tickvals": places, "ticktext": [text(name, 36) for name, _, _ in splits], "ticklabelstandoff": 8}
    return figure(
        [go.Bar(x=amounts, y=places, orientation="h", **style) for amounts, style in _parts(splits, currency)],
        height=80 + 28 * len(splits),
        barmode="relative",
        bargap=0.3,
        xaxis=amount_axis(currency),
        yaxis=names | {"autorange": "reversed", "showgrid": False, "zeroline": False},
    )


def along_the_walk(splits: Sequence[Split], currency: str) -> Figure:
    return figure(
        [go.Bar(y=amounts, **style) for amounts, style in _parts(splits, currency)],
        barmode="relative",
        xaxis=slot_axis([name for name, _, _ in splits]),
        yaxis=amount_axis(currency),
    )


def regret_histogram(regrets: Sequence[float]) -> Figure:
    counts = np.histogram(regrets, bins=10, range=(0, 1))[0].tolist()
    bars = go.Bar(
        x=[5 + 10 * tenth for tenth in range(10)],
        y=counts,
        width=9,
        marker={"color": ACCENT},
        text=[str(count or "") for count in counts],
        textposition="outside",
        cliponaxis=False,
        hovertext=[f"{counted(n, 'shopper')}: {10 * tenth}% to {10 * tenth + 10}%" for tenth, n in enumerate(counts)],
        hoverinfo="text",
    )
    regret = {"title": "Regret", "ticksuffix": "%", "dtick": 20, "range": [-2, 102], "showgrid": False}
    shoppers = {"title": "Shoppers", "showticklabels": False, "showgrid": False}
    return figure([bars], height=260, margin={"t": 20}, xaxis=regret | {"zeroline": False}, yaxis=shoppers)


def _parts(splits: Sequence[Split], currency: str) -> list[tuple[list[float], dict[str, Any]]]:
    sign = text(currency)
    hover = [
        f"<b>{text(name)}</b><br>Own taste {sign}{personal:,.2f}<br>Company {sign}{social:,.2f}"
        for name, personal, social in splits
    ]
    amounts = [personal for _, personal, _ in splits], [social for _, _, social in splits]
    return [
        (part, {"name": name, "marker": marker, "hovertext": hover, "hoverinfo": "text"})
        for part, (name, marker) in zip(amounts, _PARTS.items(), strict=True)
    ]
