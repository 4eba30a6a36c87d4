"""What was measured, against what was expected or assumed."""

from collections.abc import Sequence
from datetime import date, timedelta
from typing import Any

import plotly.graph_objects as go

from configurator.charts.theme import ACCENT, MUTED, NEUTRAL, WARM, Figure, amount_axis, figure, slot_axis, text
from solvers.measuring import Band, Estimate

_MOST_DATE_TICKS = 6
_FEWEST_DAYS = 7  # on the axis, or a first day's bar would fill the chart


def over_time(periods: Sequence[tuple[date, int, float, float]], currency: str, label: str) -> Figure:
    """Each has its first day, its visits, and its expected and measured profit."""
    days, hover = [day.isoformat() for day, *_ in periods], f"{text(currency)}%{{y:,.2f}}"
    measured = go.Bar(
        x=days, y=[period[3] for period in periods], name=label, marker={"color": ACCENT}, hovertemplate=hover
    )
    expected = go.Scatter(
        x=days,
        y=[period[2] for period in periods],
        name="Expected",
        mode="lines+markers",
        line={"color": WARM, "width": 2.5},
        hovertemplate=hover,
    )
    ticks = days[:: len(days) // _MOST_DATE_TICKS + 1]
    dates = {"type": "date", "tickvals": ticks, "tickformat": "%-d %b", "hoverformat": "%-d %b %Y", "showgrid": False}
    if 0 < len(days) < _FEWEST_DAYS:
        dates["range"] = [(periods[0][0] + timedelta(days=offset)).isoformat() for offset in (-1, _FEWEST_DAYS)]
        measured.width = 0.8 * timedelta(days=1) / timedelta(milliseconds=1)
    return figure([measured, expected], hovermode="x unified", xaxis=dates, yaxis=amount_axis(currency))


def calibration_plot(bands: Sequence[Band]) -> Figure:
    top = 1.08 * max((max(band.expected, band.bought) for band in bands), default=0) or 0.05
    ideal = go.Scatter(
        x=[0, top],
        y=[0, top],
        name="As expected",
        mode="lines",
        line={"color": MUTED, "dash": "dash"},
        hoverinfo="skip",
    )
    points = go.Scatter(
        x=[band.expected for band in bands],
        y=[band.bought for band in bands],
        name="Bands of views",
        mode="markers",
        marker={"color": ACCENT, "size": 10},
        cliponaxis=False,
        hovertext=[f"{b.views:,} views<br>Expected {b.expected:.2%}<br>Bought {b.bought:.2%}" for b in bands],
        hoverinfo="text",
    )
    axis = {"range": [0, top], "tickformat": ".1~%"}
    return figure(
        [ideal, points], xaxis=axis | {"title": "Expected chance of a purchase"}, yaxis=axis | {"title": "Bought"}
    )


def slot_weights(slots: Sequence[tuple[str, Estimate | None, float | None]]) -> Figure:
    """Each has its code, its fitted weight and the weight in use."""
    known = {place: fitted for place, (_, fitted, _) in enumerate(slots) if fitted}
    in_use = go.Bar(y=[weight for *_, weight in slots], name="In use", marker={"color": NEUTRAL}, hoverinfo="skip")
    fitted = go.Scatter(
        x=list(known),
        y=[each.estimate for each in known.values()],
        error_y=_error_bars(list(known.values())),
        name="Fitted",
        mode="markers",
        marker={"color": ACCENT, "size": 8},
        hovertext=[f"{text(slots[at][0])}: {e.estimate:.2f} ({e.low:.2f} to {e.high:.2f})" for at, e in known.items()],
        hoverinfo="text",
    )
    weights = {"title": "Against an average slot", "rangemode": "tozero"}
    return figure([in_use, fitted], showlegend=True, xaxis=slot_axis([code for code, *_ in slots], 12), yaxis=weights)


def uplifts(arms: Sequence[tuple[str, Estimate]]) -> Figure:
    places, estimates = list(range(len(arms))), [estimate for _, estimate in arms]
    points = go.Scatter(
        x=[each.estimate for each in estimates],
        y=places,
        error_x=_error_bars(estimates),
        mode="markers",
        marker={"color": ACCENT, "size": 12},
        hovertemplate="%{x:+.1%}<extra></extra>",
    )
    reach = 1.15 * max(max(-each.low, each.high, 0.01) for each in estimates)
    shares = {"title": "Against the control", "tickformat": "+.0%", "range": [-reach, reach], "zerolinecolor": MUTED}
    names = {"tickvals": places, "ticktext": [text(name, 20) for name, _ in arms], "range": [len(arms) - 0.5, -0.5]}
    return figure([points], height=80 + 50 * len(arms), xaxis=shares, yaxis=names | {"zeroline": False})


def _error_bars(estimates: Sequence[Estimate]) -> dict[str, Any]:
    return {
        "array": [each.high - each.estimate for each in estimates],
        "arrayminus": [each.estimate - each.low for each in estimates],
        "color": ACCENT,
        "thickness": 1.5,
    }
