import math
from itertools import combinations

import pytest

from configurator.services.setup import layout_presets
from configurator.services.setup.layout_presets import Shape
from configurator.services.store3d.floor import floor_of
from configurator.tables.rows import SlotRow

LAYOUTS = {
    "built": layout_presets.build(Shape(3, 4, 3), "centre"),
    "tall": layout_presets.build(Shape(1, 2, layout_presets.MOST_LEVELS), "centre"),
    "one slot": [SlotRow("a")],
    "no aisles": [SlotRow(f"a{n}") for n in range(50)],
    "twenty levels": [SlotRow(f"a{n}", aisle="1", level=n * 10) for n in range(20)],
    "some levels": [SlotRow(f"a{n}", aisle="ab"[n % 2], level=n % 3 or None) for n in range(12)],
    "all on one spot": [SlotRow(f"a{n}", x=1, y=1) for n in range(5)],
    "a tight grid": [SlotRow(f"a{n}", aisle=str(n // 4), x=n // 4, y=n % 4) for n in range(16)],
    "far apart": [SlotRow(f"a{n}", x=x, y=0) for n, x in enumerate((0, 1, 1e9))],
    "a ring in centimetres": [SlotRow(f"a{n}", x=900 * math.cos(n / 3), y=900 * math.sin(n / 3)) for n in range(16)],
}


@pytest.mark.parametrize("slots", LAYOUTS.values(), ids=LAYOUTS)
def test_each_slot_has_a_shelf_of_its_own_that_can_be_walked_up_to(slots):
    floor = floor_of(tuple(slots))

    spots, (left, far, right, near) = [(bay.x, bay.z) for bay in floor.bays], floor.walls
    assert len(set(floor.places)) == len(slots)
    assert all(math.dist(*pair) >= 2 * floor.bay_depth - 0.01 for pair in combinations(spots, 2))
    stands = [
        (b.x + floor.standing_off * math.sin(b.angle), b.z + floor.standing_off * math.cos(b.angle)) for b in floor.bays
    ]
    for x, z in [*stands, floor.entrance[:2]]:
        assert left + 0.9 < x < right - 0.9
        assert far + 0.9 < z < near - 0.9
        assert min(math.dist((x, z), spot) for spot in spots) > 1
    for fixture in floor.fixtures:
        assert all(level.packs and 0.1 < level.pack_size < level.headroom for level in fixture.levels)


def test_a_higher_level_is_a_higher_shelf():
    floor = floor_of((SlotRow("top", level=7), SlotRow("low", level=1), SlotRow("eye", level=4)))

    top, low, eye = (floor.fixtures[0].levels[place.level].y for place in floor.places)
    assert (len(floor.bays), low < eye < top) == (1, True)


def test_a_floor_that_was_drawn_keeps_its_shape():
    spots = [(bay.x, bay.z) for bay in floor_of(tuple(LAYOUTS["a ring in centimetres"])).bays]

    assert math.dist(spots[0], spots[9]) / math.dist(spots[0], spots[1]) == pytest.approx(
        math.sin(1.5) / math.sin(1 / 6), 0.01
    )
