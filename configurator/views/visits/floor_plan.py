"""A visit seen from above: where to draw the shelves, the walk and each shopper."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from configurator.services.visits import OpenVisit, Suggestion, Whereabouts

_WIDTH, _MARGIN = 760, 22
_SHELF_HEIGHT = 22
_WIDEST_BAY, _NARROWEST_LABELLED_BAY = 190, 30
_DEEPEST_AISLE, _MOST_HEIGHT = 132, 520
_MOST_NAMED = 16  # shoppers: beyond that, their names would hide one another
_MOST_ARROWS = 3


class Point(NamedTuple):
    x: int
    y: int


class Size(NamedTuple):
    width: int
    height: int


class MarkerStyle(NamedTuple):
    """How a shopper is drawn."""

    radius: int
    room: Size
    is_named: bool


_NAMED, _LARGE, _SMALL = (
    MarkerStyle(11, Size(44, 36), True),
    MarkerStyle(10, Size(22, 22), False),
    MarkerStyle(7, Size(15, 15), False),
)


@dataclass(frozen=True)
class Bay:
    """The slots on one spot of the floor, and the room in front of them."""

    corner: Point
    slots: list[str]
    unseen: int  # the shoppers there whom it has no room to draw

    @property
    def label(self) -> str:
        """Shelves A1-1 and A1-2 are bay A1."""
        stem, *others = {slot.rpartition("-")[0] for slot in self.slots}
        return stem if len(self.slots) > 1 and stem and not others else ", ".join(self.slots)


@dataclass(frozen=True)
class Marker:
    who: Whereabouts
    at: Point
    is_shown: bool  # one who is not fades away where they were


@dataclass(frozen=True)
class FloorPlan:
    size: Size
    bay: Size
    letters: int  # how many fit on a shelf
    figure: MarkerStyle
    walk: list[Point]
    bays: list[Bay]
    markers: list[Marker]
    arrows: list[tuple[Point, Point]]


def floor_plan(opened: OpenVisit, suggestions: Sequence[Suggestion], followed: str) -> FloorPlan:
    """The followed shopper is never among those left out of a crowd."""
    corners, bay = _corners(opened.slot_coordinates)
    figure = _figure_for(len(opened.people), bay)
    slots, crowds = defaultdict(list), defaultdict(list)
    for corner, row in zip(corners, opened.state.tables.slots, strict=True):
        slots[corner].append(row.slot)
    for each in sorted(opened.whereabouts, key=lambda each: (not each.subgroup, each.subgroup)):
        if each.presence == "inside":
            crowds[corners[each.nearest]].append(each.shopper.code)
    places = {each.shopper.code: _in_front(corners[each.nearest], bay) for each in opened.whereabouts}
    drawn: dict[str, Point] = {}
    for corner, crowd in crowds.items():
        free = list(_places_in_bay(corner, bay, figure.room, len(crowd)))
        if followed in crowd[len(free) :]:
            crowd.insert(0, crowd.pop(crowd.index(followed)))
        drawn |= zip(crowd, free, strict=False)
    places |= drawn
    return FloorPlan(
        size=Size(_WIDTH, max(corner.y for corner in corners) + bay.height + _MARGIN // 2),
        bay=bay,
        letters=bay.width // 8 if bay.width >= _NARROWEST_LABELLED_BAY else 0,
        figure=figure,
        walk=list(_walk(corners, bay)),
        bays=[Bay(at, codes, sum(code not in drawn for code in crowds[at])) for at, codes in slots.items()],
        markers=[Marker(each, places[each.shopper.code], each.shopper.code in drawn) for each in opened.whereabouts],
        arrows=[(places[each.shopper.code], places[each.friend.code]) for each in suggestions[:_MOST_ARROWS]],
    )


def _corners(floor: Sequence[tuple[float, float]]) -> tuple[list[Point], Size]:
    """Of each slot's bay. Aisles run across the page, as on the layout's own page, unless that would make it tall."""
    down, across = sorted(np.array(floor).T, key=lambda axis: len(set(axis)))
    columns, rows = len(set(across)), len(set(down))
    bay = Size(
        max(min((_WIDTH - 2 * _MARGIN) // columns, _WIDEST_BAY), _SMALL.room.width),
        max(min(_MOST_HEIGHT // rows, _DEEPEST_AISLE), _SHELF_HEIGHT + _SMALL.room.height),
    )
    width, height = min(bay.width * columns, _WIDTH - 2 * _MARGIN), min(bay.height * rows, _MOST_HEIGHT)
    lefts = (_WIDTH - width) / 2 + _spread(across) * (width - bay.width)
    tops = _MARGIN / 2 + _spread(down) * (height - bay.height)
    return [Point(round(x), round(y)) for x, y in zip(lefts, tops, strict=True)], bay


def _spread(coordinates: np.ndarray) -> np.ndarray:
    """From 0 to 1, evenly, so that bays keep their order and each has the same room."""
    ranks = np.unique(coordinates, return_inverse=True)[1]
    return ranks / max(ranks.max(), 1)


def _figure_for(shoppers: int, bay: Size) -> MarkerStyle:
    if shoppers <= _MOST_NAMED and _capacity(bay, _NAMED.room) >= 6:
        return _NAMED
    return _LARGE if _capacity(bay, _LARGE.room) >= shoppers / 3 else _SMALL


def _capacity(bay: Size, room: Size) -> int:
    return (bay.width // room.width) * ((bay.height - _SHELF_HEIGHT) // room.height)


def _in_front(corner: Point, bay: Size) -> Point:
    return Point(corner.x + bay.width // 2, corner.y + (_SHELF_HEIGHT + bay.height) // 2)


def _walk(corners: list[Point], bay: Size) -> Iterator[Point]:
    """From one aisle to the next it goes round the end of the shelves, where it is at one."""
    left, right = min(corner.x for corner in corners), max(corner.x for corner in corners)
    ends = {left: left - _MARGIN // 2, right: right + bay.width + _MARGIN // 2}
    yield _in_front(corners[0], bay)
    for last, corner in pairwise(corners):
        if last.x == corner.x and last.y != corner.y and corner.x in ends:
            yield from (_in_front(each, bay)._replace(x=ends[corner.x]) for each in (last, corner))
        yield _in_front(corner, bay)


def _places_in_bay(corner: Point, bay: Size, room: Size, shoppers: int) -> Iterator[Point]:
    """Rows around the middle of the aisle, for as many as fit."""
    middle, per_row, shown = _in_front(corner, bay), bay.width // room.width, min(shoppers, _capacity(bay, room))
    rows = [min(per_row, shown - first) for first in range(0, shown, per_row)]
    for row, length in enumerate(rows):
        y = middle.y + round((row - (len(rows) - 1) / 2) * room.height)
        yield from (Point(middle.x + round((column - (length - 1) / 2) * room.width), y) for column in range(length))
