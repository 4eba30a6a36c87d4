"""How a search closes in on the best plan, and how a plan's worth moves with one setting."""

from collections.abc import Mapping, Sequence

import plotly.graph_objects as go

from configurator.charts.theme import ACCENT, MUTED, WARM, Figure, amount_axis, figure, text

_STYLES = [(ACCENT, "solid", "circle"), (WARM, "dash", "diamond"), (MUTED, "dot", "square")]


def search_curve(
    trace: Sequence[Sequence[float | None]], now: float = 0.0, *, measure: str = "Score", currency: str = ""
) -> Figure:
    """From a run's [seconds, best, bound]. The lines run on to `now` while nothing changes."""
    if not trace:
        note = {"text": "The chart starts once the search does.", "showarrow": False, "font": {"size": 14}}
        return figure([], annotations=[note], xaxis={"visible": False}, yaxis={"visible": False})
    points = [*trace, (max(now, trace[-1][0] or 0.0), *trace[-1][1:])]
    lines = {"Best plan so far": (1, ACCENT, "solid"), "Proved ceiling": (2, MUTED, "dash")}
    traces = [
        go.Scatter(
            x=[point[0] for point in points],
            y=[point[column] for point in points],
            name=name,
            mode="lines",
            line={"color": color, "dash": dash, "shape": "hv", "width": 2.5},
            hovertemplate=f"{text(currency)}%{{y:,.2f}}",
        )
        for name, (column, color, dash) in lines.items()
    ]
    seconds = {"title": "Seconds", "rangemode": "tozero", "hoverformat": ".1f"}
    return figure(traces, showlegend=True, hovermode="x unified", xaxis=seconds, yaxis=amount_axis(currency, measure))


def sweep_curve(
    setting: str, values: Sequence[str], lines: Mapping[str, Sequence[float | None]], currency: str, measure: str
) -> Figure:
    """Up to three lines. None is a plan that is not there, or not yet."""
    places = list(range(len(values)))
    traces = [
        go.Scatter(
            x=places,
            y=list(amounts),
            name=name,
            mode="lines+markers",
            line={"color": color, "dash": dash, "width": 2.5},
            marker={"symbol": symbol, "size": 9},
            hovertemplate=f"{text(currency)}%{{y:,.2f}}",
        )
        for (name, amounts), (color, dash, symbol) in zip(lines.items(), _STYLES, strict=False)
    ]
    axis = {"title": setting, "tickvals": places, "ticktext": list(values), "range": [-0.3, len(values) - 0.7]}
    return figure(
        traces,
        height=360,
        showlegend=True,
        hovermode="x unified",
        xaxis=axis | {"showgrid": False, "zeroline": False},
        yaxis=amount_axis(currency, measure),
    )
