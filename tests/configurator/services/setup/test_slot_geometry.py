import pytest

from configurator.services.errors import Refused
from configurator.services.setup import layout_presets, slot_geometry
from configurator.services.setup.layout_presets import Shape
from configurator.tables.rows import SlotRow


def grid(slots):
    return {aisle.name: [shelf.places for shelf in aisle.shelves] for aisle in slot_geometry.arrange(slots)}


def test_built_aisles_stand_bay_by_bay_with_the_top_shelf_first():
    slots = layout_presets.build(Shape(2, 2, 2), "flat")
    assert [slot.slot for slot in slots[:5]] == ["A1-2", "A1-1", "A2-2", "A2-1", "B1-2"]
    assert grid(slots) == {"A": [[0, 2], [1, 3]], "B": [[4, 6], [5, 7]]}


def test_a_removed_slot_leaves_a_gap_in_its_bay():
    assert grid(layout_presets.build(Shape(1, 2, 2), "flat")[1:]) == {"A": [[None, 1], [0, 2]]}


def test_slots_with_no_aisle_or_level_wrap_into_rows():
    assert grid([SlotRow(str(n)) for n in range(14)]) == {"": [list(range(12)), [12, 13, *[None] * 10]]}


def test_no_slot_is_lost_when_two_claim_one_place():
    slots = [SlotRow("a", x=0, y=0, level=1), SlotRow("b", x=0, y=0, level=1), SlotRow("c")]
    assert grid(slots) == {"": [[0, 1], [2, None]]}


def test_the_walk_goes_up_one_aisle_and_down_the_next_with_or_without_coordinates():
    built = layout_presets.build(Shape(2, 2, 1), "flat")
    bare = [slot._replace(x=None, y=None) for slot in built]
    assert (
        slot_geometry.floor_positions(built)
        == slot_geometry.floor_positions(bare)
        == [(0, 0), (0, 1.25), (3, 1.25), (3, 0)]
    )


def test_more_aisles_continue_the_floor():
    first = layout_presets.build(Shape(1, 3, 2), "centre")
    assert first + layout_presets.build(Shape(2, 3, 2), "centre", first) == layout_presets.build(
        Shape(3, 3, 2), "centre"
    )


@pytest.mark.parametrize(
    ("shape", "preset", "weights"),
    [
        (Shape(1, 5, 1), "centre", [1, 5, 9, 5, 1]),
        (Shape(1, 4, 1), "centre", [1, 9, 9, 1]),
        (Shape(1, 2, 1), "centre", [1, 1]),
        (Shape(1, 1, 4), "eye-level", [2, 3, 2, 1]),
        (Shape(1, 3, 2), "centre-and-eye-level", [3, 2, 27, 18, 3, 2]),
        (Shape(1, 3, 1), "flat", [1, 1, 1]),
    ],
)
def test_presets(shape, preset, weights):
    assert [slot.weight for slot in layout_presets.build(shape, preset)] == weights


def test_a_floor_past_the_limit_is_refused_before_it_is_built():
    with pytest.raises(Refused, match="limit is 1,000"):
        Shape(10**6, 10**6, 1)
