"""How a walk of slots stands in aisles and on shelves. No database; a slot is known by its index in the walk."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Protocol

from configurator.chunking import chunks

AISLE_PITCH = 3.0  # metres from one aisle to the next
BAY_WIDTH = 1.25
_LONGEST_PLAIN_ROW = 12


class Placed(Protocol):
    """A `SlotRow` or a `Slot`."""

    @property
    def aisle(self) -> str: ...
    @property
    def level(self) -> int | None: ...
    @property
    def x(self) -> float | None: ...
    @property
    def y(self) -> float | None: ...


@dataclass(frozen=True)
class Shelf:
    level: int | None
    places: list[int | None]  # one for each of the aisle's columns; None is a gap


@dataclass(frozen=True)
class Aisle:
    name: str
    shelves: list[Shelf]  # the top one first

    @property
    def columns(self) -> int:
        return len(self.shelves[0].places)

    def spans(self, labels: Sequence[str]) -> list[tuple[str, int]]:
        """Each run of columns with one label, from the left, and its width. Empty if a column has several."""
        columns = zip(*(shelf.places for shelf in self.shelves), strict=True)
        names = [{labels[at] for at in column if at is not None} for column in columns]
        if self.shelves[0].level is None or any(len(each) != 1 for each in names) or not any(map(max, names)):
            return []
        return [(name, len(list(run))) for name, run in groupby(map(max, names))]


def arrange(slots: Sequence[Placed]) -> list[Aisle]:
    """Aisles in the order that the walk enters them, each read from left to right. One without levels is wrapped."""
    aisles = []
    for name, columns in bays(slots).items():
        levels = {slots[index].level for index in columns}
        width = max(columns.values()) + 1
        if levels == {None}:
            aisles.append(Aisle(name, _wrapped(list(columns))))
            continue
        from_the_top = sorted(levels, key=lambda level: (level is None, -(level or 0)))
        shelves = {level: Shelf(level, [None] * width) for level in from_the_top}
        for index, column in columns.items():
            shelves[slots[index].level].places[column] = index
        aisles.append(Aisle(name, list(shelves.values())))
    return aisles


def bays(slots: Sequence[Placed]) -> dict[str, dict[int, int]]:
    """For each aisle, the bay of each of its slots, counted from 0 along the walk."""
    aisles: dict[str, list[int]] = defaultdict(list)
    for index, slot in enumerate(slots):
        aisles[slot.aisle].append(index)
    return {
        name: dict(zip(indices, _columns([slots[index] for index in indices]), strict=True))
        for name, indices in aisles.items()
    }


def floor_positions(slots: Sequence[Placed]) -> list[tuple[float, float]]:
    """Each slot's x and y: as given if all have them, else as if the aisles stood side by side."""
    given = [(slot.x, slot.y) for slot in slots if slot.x is not None and slot.y is not None]
    if len(given) == len(slots):
        return given
    places: dict[int, tuple[float, float]] = {}
    for number, columns in enumerate(bays(slots).values()):
        length = max(columns.values()) + 1
        places |= {index: floor_position(number, bay, length) for index, bay in columns.items()}
    return [places[index] for index in range(len(slots))]


def floor_position(aisle: int, bay: int, length: int) -> tuple[float, float]:
    """The walk goes up one aisle and down the next."""
    return aisle * AISLE_PITCH, (length - 1 - bay if aisle % 2 else bay) * BAY_WIDTH


def _columns(aisle: Sequence[Placed]) -> list[int]:
    """Slots on one spot of the floor share a bay. Where spots do not tell, each level fills from the left."""
    spots = [(slot.x, slot.y) for slot in aisle]
    told_apart = len({(slot.x, slot.y, slot.level) for slot in aisle}) == len(aisle)
    if told_apart and not any(None in spot for spot in spots):
        order = {spot: column for column, spot in enumerate(dict.fromkeys(spots))}
        if len(order) < len(aisle):
            return [order[spot] for spot in spots]
    filled: dict[int | None, int] = defaultdict(int)
    columns = []
    for slot in aisle:
        columns.append(filled[slot.level])
        filled[slot.level] += 1
    return columns


def _wrapped(indices: list[int]) -> list[Shelf]:
    width = min(len(indices), _LONGEST_PLAIN_ROW)
    padded = [*indices, *[None] * (-len(indices) % width)]
    return [Shelf(None, places) for places in chunks(padded, width)]
