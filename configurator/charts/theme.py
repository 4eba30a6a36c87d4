"""The look that all charts share, and the way users' text gets into one."""

import html
import math
from collections.abc import Iterable, Sequence
from typing import Any

import plotly.graph_objects as go

Figure = dict[str, Any]  # plotly's JSON, for templates/charts/chart.html

INK = "#18232b"
MUTED = "#5a6872"
LINE = "#dfe4e7"
NEUTRAL = "#a9b4bb"
ACCENT = "#0f6b62"
WARM = "#e39a2d"
# Neighbours differ in lightness as well as hue, and dark text can be read on each.
PALETTE = (
    "#5cb8aa", "#f2b552", "#7fa8e6", "#ee8f86", "#b79ce0", "#a9cc6b",
    "#f0a3cb", "#6cc9e8", "#c9a67e", "#e3d75f", "#8fd9b0", "#c2bdf5",
)  # fmt: skip

_AXIS = {"gridcolor": "#edf0f2", "linecolor": LINE, "zerolinecolor": LINE, "automargin": True, "fixedrange": True}
_LAYOUT = {
    "template": {},
    "font": {"family": 'system-ui, -apple-system, "Segoe UI", Roboto, "Liberation Sans", sans-serif', "color": MUTED},
    "colorway": PALETTE,
    "paper_bgcolor": "rgba(0,0,0,0)",
    "plot_bgcolor": "rgba(0,0,0,0)",
    "margin": {"l": 8, "r": 8, "t": 8, "b": 8},
    "hoverlabel": {"bgcolor": "#fff", "bordercolor": NEUTRAL, "font": {"color": INK}, "align": "left"},
    "hovermode": "closest",
    "dragmode": False,
    "legend": {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom", "traceorder": "normal"},
    "xaxis": _AXIS,
    "yaxis": _AXIS,
}


def figure(traces: Iterable[Any], *, height: int = 320, **layout: Any) -> Figure:
    """Takes plotly's traces and layout. Give lists, not arrays, and pass users' text through `text`."""
    themed = go.Figure(list(traces), _LAYOUT).update_layout(height=height, **layout)
    return themed.to_plotly_json()


def text(words: str, most: int = 60) -> str:
    """Plotly reads tags in labels and placeholders in hover templates, so users' text is escaped for both."""
    short = words if len(words) <= most else f"{words[: most - 1].rstrip()}…"
    return html.escape(short, quote=False).replace("%{", "%&#123;")


def slot_axis(slots: Sequence[str], most: int = 25) -> dict[str, Any]:
    """For values drawn at 0, 1, 2… Names stay out of the data, where plotly might take them for dates."""
    labelled = range(0, len(slots), math.ceil(len(slots) / most))
    return {
        "tickvals": list(labelled),
        "ticktext": [text(slots[slot], 14) for slot in labelled],
        "title": "Slots in walking order",
        "showgrid": False,
        "zeroline": False,
    }


def amount_axis(currency: str, title: str = "") -> dict[str, Any]:
    numbers = {"tickprefix": text(currency), "separatethousands": True, "exponentformat": "none"}
    return numbers | {"title": {"text": title, "standoff": 14}, "ticklabelstandoff": 4}
