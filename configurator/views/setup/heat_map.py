"""A layout as its pages draw it: aisles of shelves shaded by weight, and the walk seen from above."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from configurator.models import Slot
from configurator.services.setup import slot_geometry
from configurator.tables.rows import SlotRow

SHADES = 6  # .heat-0 to .heat-5 in setup.css

_WIDTH, _HEIGHT, _MARGIN = 280, 170, 18  # of the drawing of the walk


@dataclass(frozen=True)
class Tile:
    slot: Slot | SlotRow
    code: str
    step: int
    shade: int


def heat_map(slots: Sequence[Slot | SlotRow]) -> dict[str, Any]:
    """For setup/parts/heat_map.html and walk.html."""
    if not slots:
        return {}
    lightest, heaviest = min(slot.weight for slot in slots), max(slot.weight for slot in slots)
    tiles = [
        Tile(
            slot,
            slot.slot if isinstance(slot, SlotRow) else slot.code,
            step,
            round((SHADES - 1) * (slot.weight - lightest) / (heaviest - lightest)) if heaviest > lightest else 1,
        )
        for step, slot in enumerate(slots, 1)
    ]
    aisles = [
        (
            aisle,
            [(shelf.level, [None if at is None else tiles[at] for at in shelf.places]) for shelf in aisle.shelves],
            aisle.spans([slot.section for slot in slots]),
        )
        for aisle in slot_geometry.arrange(slots)
    ]
    return {
        "aisles": aisles,
        "slots": len(slots),
        "lightest": lightest,
        "heaviest": heaviest,
        "shades": range(SHADES),
        "walk": _walk(tiles, slot_geometry.floor_positions(slots)),
    }


def _walk(tiles: Sequence[Tile], places: Sequence[tuple[float, float]]) -> dict[str, Any]:
    """Aisles run across the page, as in the heat map. Each spot takes the shade of its heaviest slot."""
    across, down = _fitted([y for _, y in places], _WIDTH), _fitted([x for x, _ in places], _HEIGHT)
    path = list(zip(across, down, strict=True))
    spots: dict[tuple[int, int], int] = {}
    for spot, tile in zip(path, tiles, strict=True):
        spots[spot] = max(tile.shade, spots.get(spot, 0))
    return {
        "box": f"0 0 {_WIDTH} {_HEIGHT}",
        "line": " ".join(f"{x},{y}" for x, y in path),
        "spots": [(*spot, shade) for spot, shade in spots.items()],
        "radius": 6 if len(spots) <= 60 else 3,
        "start": path[0],
        "end": path[-1],
    }


def _fitted(coordinates: Sequence[float], length: int) -> list[int]:
    least, span = min(coordinates), max(coordinates) - min(coordinates)
    return [round(_MARGIN + (length - 2 * _MARGIN) * ((each - least) / span if span else 0.5)) for each in coordinates]
