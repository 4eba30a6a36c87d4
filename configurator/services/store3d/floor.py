"""A layout as a room with shelving in it. No database.

Lengths are metres and y is up, as in glTF; a layout's y runs along −z. A bay's own origin lies on the floor, in the
middle of its front, and it faces +z before it is turned by its angle.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from configurator.chunking import chunks
from configurator.services.setup import slot_geometry
from configurator.services.setup.layout_presets import MOST_LEVELS
from configurator.services.setup.slot_geometry import BAY_WIDTH
from configurator.tables.rows import SlotRow

COLOURS = {"oak": "#c99b66", "paint": "#24493f", "back": "#e9dfcd", "plinth": "#2b2a28"}
BAY_DEPTH = 0.45
ROOM_HEIGHT = 3.5
_CORRIDOR = 3.3
_STANDING_OFF = 1.65  # from a bay, to take it in
_MARGIN = 2.3  # between the shelving and the walls
_LONGEST_ROW = 12  # bays
_WIDEST_FLOOR = 150
_INNER_WIDTH = BAY_WIDTH - 0.06
_SIGN_HEIGHT = 0.3

Pose = tuple[float, float, float]  # x, z and an angle about y


class Box(NamedTuple):
    material: str
    centre: tuple[float, float, float]
    size: tuple[float, float, float]


@dataclass(frozen=True)
class Level:
    """A shelf, with a label along its edge and a row of one product's packs on it."""

    y: float
    headroom: float
    label_height: float
    pack_size: float
    packs: list[float]  # the x of each


@dataclass(frozen=True)
class Fixture:
    """The shelving that all bays with as many levels share."""

    boxes: list[Box]
    levels: list[Level]  # the lowest first
    sign_y: float


@dataclass(frozen=True)
class Bay:
    x: float
    z: float
    angle: float
    fixture: int
    aisle: str


class Place(NamedTuple):
    bay: int
    level: int


@dataclass(frozen=True)
class Floor:
    bays: list[Bay]
    fixtures: list[Fixture]
    places: list[Place]  # of each slot, in walking order
    entrance: Pose  # at an angle of 0, one looks along −z
    walls: tuple[float, float, float, float]  # the least x and z, then the greatest
    height: float = ROOM_HEIGHT
    bay_width: float = BAY_WIDTH
    bay_depth: float = BAY_DEPTH
    shelf_width: float = _INNER_WIDTH
    standing_off: float = _STANDING_OFF


class _Stack(NamedTuple):
    """A bay that has no place on the floor yet."""

    aisle: str
    levels: int
    slots: dict[int, int]  # the level of each of its slots


@lru_cache(maxsize=32)
def floor_of(slots: tuple[SlotRow, ...]) -> Floor:
    aisles = _stacks(slots)
    poses = _as_drawn(slots, aisles) or _in_rows(aisles)
    stacks = [stack for aisle in aisles for stack in aisle]
    heights = sorted({stack.levels for stack in stacks})
    bays = [
        Bay(round(x, 3), round(z, 3), round(angle, 5), heights.index(stack.levels), stack.aisle)
        for stack, (x, z, angle) in zip(stacks, poses, strict=True)
    ]
    places = {slot: Place(bay, level) for bay, stack in enumerate(stacks) for slot, level in stack.slots.items()}
    entrance = _entrance(poses) if poses else (0.0, 0.0, 0.0)
    spots = np.array([entrance[:2], *(pose[:2] for pose in poses), *map(_viewing_spot, poses)])
    (left, far), (right, near) = (spots.min(axis=0) - _MARGIN).tolist(), (spots.max(axis=0) + _MARGIN).tolist()
    walls = (left, far - 1, right, near)
    return Floor(bays, [_fixture(levels) for levels in heights], [places[s] for s in sorted(places)], entrance, walls)


def _stacks(slots: Sequence[SlotRow]) -> list[list[_Stack]]:
    aisles = []
    for name, columns in slot_geometry.bays(slots).items():
        levels = sorted({slots[slot].level for slot in columns}, key=lambda level: (level is None, level or 0))
        stacked: dict[tuple[int, int], dict[int, int]] = defaultdict(dict)
        for slot, column in columns.items():
            overflow, level = divmod(levels.index(slots[slot].level), MOST_LEVELS)
            stacked[column, overflow][slot] = level
        aisles.append([_Stack(name, min(len(levels), MOST_LEVELS), stacked[key]) for key in sorted(stacked)])
    return aisles


def _in_rows(aisles: list[list[_Stack]]) -> list[Pose]:
    """Rows face each other in pairs, and the walk goes up one and down the other, with the shelves on its left."""
    lengths = [len(row) for aisle in aisles for row in chunks(aisle, _even_length(len(aisle)))]
    poses = []
    for row, length in enumerate(lengths):
        corridor, is_return = divmod(row, 2)
        x = corridor * (_CORRIDOR + 2 * BAY_DEPTH) + is_return * _CORRIDOR
        steps = reversed(range(length)) if is_return else range(length)
        poses += [(x, -step * BAY_WIDTH, -math.pi / 2 if is_return else math.pi / 2) for step in steps]
    return poses


def _even_length(bays: int) -> int:
    return math.ceil(bays / math.ceil(bays / _LONGEST_ROW))


def _as_drawn(slots: Sequence[SlotRow], aisles: list[list[_Stack]]) -> list[Pose] | None:
    """By the slots' own x and y, scaled so that the nearest bays touch. None if a bay could then not be walked up to.

    None too for the coordinates that the layout builder gives, which stand for plain rows.
    """
    if len(slots) < 2 or any(slot.x is None or slot.y is None for slot in slots):
        return None
    given = np.array([(slot.x, slot.y) for slot in slots])
    if np.allclose(given, slot_geometry.floor_positions([slot._replace(x=None) for slot in slots])):
        return None
    rows = [np.array([given[list(stack.slots)].mean(axis=0) * (1, -1) for stack in aisle]) for aisle in aisles]
    spots = np.concatenate(rows)
    closest = KDTree(spots).query(spots, k=2)[0][:, 1].min()
    if not 0 < closest < np.inf or np.ptp(spots, axis=0).max() * BAY_WIDTH / closest > _WIDEST_FLOOR:
        return None
    rows = [(row - spots[0]) * BAY_WIDTH / closest for row in rows]
    others, poses = KDTree(np.concatenate(rows)), []
    for row in rows:
        along = np.gradient(row, axis=0) if len(row) > 1 else np.array([[0.0, -1.0]])
        to_the_right = np.arctan2(-along[:, 1], along[:, 0])
        for angles in (to_the_right, to_the_right + math.pi):
            stands = row + _STANDING_OFF * np.column_stack([np.sin(angles), np.cos(angles)])
            if others.query(stands)[0].min() > 1:
                poses += [(x, z, angle) for (x, z), angle in zip(row.tolist(), angles.tolist(), strict=True)]
                break
        else:
            return None
    return poses


def _viewing_spot(bay: Pose) -> tuple[float, float]:
    x, z, angle = bay
    return x + _STANDING_OFF * math.sin(angle), z + _STANDING_OFF * math.cos(angle)


def _entrance(bays: list[Pose]) -> Pose:
    """Short of the first bay, looking along it, if there is room. Else in front of it."""
    (x, z), angle = _viewing_spot(bays[0]), bays[0][2]
    before = x - 3.4 * math.cos(angle), z + 3.4 * math.sin(angle)
    has_room = all(math.dist(before, bay[:2]) > 1.2 for bay in bays)
    return (*before, angle - math.pi / 2) if has_room else (x, z, angle)


def _fixture(levels: int) -> Fixture:
    base, top = {1: (0.92, 1.92), 2: (0.66, 2.02), 3: (0.42, 2.1), 4: (0.3, 2.18)}.get(levels, (0.2, 2.3))
    pitch, middle = (top - base) / levels, -BAY_DEPTH / 2
    label = min(0.115, pitch * 0.26)
    size = min(pitch - label - 0.05, 0.335 if levels > 2 else 0.5 if levels == 2 else 0.74)
    count = min(int(_INNER_WIDTH / (size + 0.04)), 5)
    packs = [round((pack - (count - 1) / 2) * (_INNER_WIDTH - 0.04) / count, 3) for pack in range(count)]
    shelves = [Level(round(base + n * pitch, 3), round(pitch - label, 3), label, size, packs) for n in range(levels)]
    height, cupboard = top - label + _SIGN_HEIGHT, base - label - 0.07
    boxes = [
        Box("back", (0, top / 2, 0.03 - BAY_DEPTH), (_INNER_WIDTH, top, 0.02)),
        Box("paint", (0, height / 2, 0.01 - BAY_DEPTH), (_INNER_WIDTH, height, 0.02)),
        Box("paint", (0, height - _SIGN_HEIGHT / 2, middle), (_INNER_WIDTH, _SIGN_HEIGHT, BAY_DEPTH - 0.04)),
        Box("oak", (0, height + 0.015, middle), (BAY_WIDTH, 0.03, BAY_DEPTH + 0.04)),
        Box("plinth", (0, (base - label) / 2, middle), (_INNER_WIDTH, base - label, BAY_DEPTH - 0.1)),
        *(
            Box("oak", (side * (BAY_WIDTH - 0.03) / 2, height / 2, middle), (0.03, height, BAY_DEPTH))
            for side in (-1, 1)
        ),
        *(Box("oak", (0, each.y - label / 2, middle), (_INNER_WIDTH, label, BAY_DEPTH - 0.02)) for each in shelves),
    ]
    for side in (-1, 1) if cupboard > 0.1 else ():
        door = (_INNER_WIDTH / 2 - 0.008, cupboard - 0.008, BAY_DEPTH - 0.06)
        boxes.append(Box("paint", (side * _INNER_WIDTH / 4, 0.07 + cupboard / 2, middle), door))
        boxes.append(Box("oak", (side * _INNER_WIDTH / 4, cupboard, -0.022), (0.16, 0.016, 0.02)))
    return Fixture(boxes, shelves, round(height - _SIGN_HEIGHT / 2, 3))
