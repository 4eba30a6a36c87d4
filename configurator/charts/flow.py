"""Subgroups splitting and merging over the whole walk: a column for each slot, and ribbons for who goes where."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import plotly.graph_objects as go

from configurator.charts.tags import ALONE, Tags, colour, letter
from configurator.charts.theme import INK, NEUTRAL, Figure, figure, slot_axis, text
from configurator.wording import counted

# At each slot, subgroups past so many, or under this share of the group, are drawn as one.
MOST_SUBGROUPS = 6
_LEAST_SHARE = 0.04

_SMALLER = -2
_GREYS = {_SMALLER: NEUTRAL, ALONE: "#dde2e5"}
_GAP = 0.025  # between bands, as a share of the group


class _Column(NamedTuple):
    bands: list[int]  # for each shopper: a tag, ALONE or _SMALLER
    sizes: Counter[int]
    tops: dict[int, float]  # from the top down


def flow_diagram(tags: Tags, slots: Sequence[str], products: Sequence[Mapping[int, str]]) -> Figure:
    """`products` names, for each slot, what the subgroup with each tag sees."""
    columns = [_column(at_slot) for at_slot in tags.T.tolist()]
    width = 0.2 if len(slots) <= 12 else 0.4 if len(slots) <= 30 else 0.6
    bands = [(slot, band) for slot, column in enumerate(columns) for band in column.tops]
    sizes = [columns[slot].sizes[band] for slot, band in bands]
    bars = go.Bar(
        x=[slot for slot, _ in bands],
        y=sizes,
        base=[columns[slot].tops[band] for slot, band in bands],
        width=width,
        marker={"color": [_colour(band) for _, band in bands], "line": {"width": 0}},
        text=["" if band in _GREYS else letter(band) for _, band in bands],
        textposition="inside",
        insidetextanchor="middle",
        textangle=0,
        constraintext="none",  # no band is too low for its letter, and a narrow one must not lose it
        textfont={"color": INK, "size": 11 if len(slots) <= 30 else 9},
        hovertext=[
            f"<b>{text(slots[slot])}</b>: {counted(size, 'shopper')}<br>{_caption(band, products[slot])}"
            for (slot, band), size in zip(bands, sizes, strict=True)
        ],
        hoverinfo="text",
    )
    return figure(
        [bars],
        height=300 if len(tags) <= 8 else 420,
        barmode="overlay",
        shapes=_ribbons(columns, width),
        xaxis=slot_axis(slots),
        yaxis={"visible": False, "autorange": "reversed"},
    )


def _column(tags: list[int]) -> _Column:
    leading = Counter(tag for tag in tags if tag != ALONE).most_common(MOST_SUBGROUPS)
    largest = {tag for tag, size in leading if size >= _LEAST_SHARE * len(tags)}
    bands = [tag if tag in largest or tag == ALONE else _SMALLER for tag in tags]
    sizes, tops, top = Counter(bands), {}, 0.0
    for band in [*sorted(largest), *(grey for grey in _GREYS if grey in sizes)]:
        tops[band] = top
        top += sizes[band] + _GAP * len(tags)
    return _Column(bands, sizes, tops)


def _ribbons(columns: Sequence[_Column], width: float) -> list[dict[str, Any]]:
    """One shape for each colour, since a shape for each ribbon would be thousands."""
    paths = defaultdict(list)
    for slot, (here, there) in enumerate(pairwise(columns)):
        leaving, arriving = dict(here.tops), dict(there.tops)
        moves = Counter(zip(here.bands, there.bands, strict=True))
        for source, target in sorted(moves, key=lambda move: (here.tops[move[0]], there.tops[move[1]])):
            size = moves[source, target]
            path = _ribbon(slot + width / 2, slot + 1 - width / 2, leaving[source], arriving[target], size)
            paths[_colour(target if source in _GREYS else source)].append(path)
            leaving[source] += size
            arriving[target] += size
    style = {"type": "path", "opacity": 0.42, "line": {"width": 0}, "layer": "below", "fillrule": "nonzero"}
    return [{"path": "".join(ribbons), "fillcolor": fill, **style} for fill, ribbons in paths.items()]


def _ribbon(left: float, right: float, start: float, end: float, size: int) -> str:
    middle = (left + right) / 2
    upper = f"M{left:g},{start:g}C{middle:g},{start:g} {middle:g},{end:g} {right:g},{end:g}"
    start, end = start + size, end + size
    return f"{upper}L{right:g},{end:g}C{middle:g},{end:g} {middle:g},{start:g} {left:g},{start:g}Z"


def _colour(band: int) -> str:
    return _GREYS.get(band) or colour(band)


def _caption(band: int, products: Mapping[int, str]) -> str:
    if band in _GREYS:
        return "Alone" if band == ALONE else "In smaller subgroups"
    return f"Subgroup {letter(band)}: {text(products[band])}"
