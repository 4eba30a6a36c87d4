import pytest

from configurator.services.errors import Refused
from configurator.services.setup import layouts, slots
from configurator.services.setup.layout_presets import Shape
from configurator.tables.rows import SlotRow
from tests import shops
from tests.edits import watching


def walk(layout):
    return list(layout.slots.values_list("code", "position"))


@pytest.mark.parametrize(
    "edit",
    [
        lambda layout, user: layouts.apply_preset(layout, user, "flat"),
        lambda layout, user: layouts.add_aisles(layout, user, Shape(1, 2, 2), "centre"),
        lambda layout, user: layouts.remove_aisle(layout, user, "1"),
        lambda layout, user: slots.create(layout, user, code="endcap"),
        lambda layout, user: slots.update(layout.slots.first(), user, weight=7),
        lambda layout, user: slots.update(layout.slots.first(), user, position=2),
        lambda layout, user: slots.delete(layout.slots.first(), user),
        layouts.delete,
    ],
)
def test_each_edit_outdates_the_plans_of_that_layout_alone_and_is_logged(store, owner, group, edit):
    layouts.create(store, owner, "Pop-up", [SlotRow("table")])
    with watching(store) as seen:
        edit(group.layout, owner)
    assert seen.stale == {("Regulars", "Main floor")}
    assert len(seen.log) == 1


def test_renaming_outdates_nothing(store, owner, group):
    with watching(store) as seen:
        layouts.update(group.layout, owner, name="Ground floor")
    assert (seen.stale, seen.log) == (set(), ["Changed a layout's name from Main floor to Ground floor"])


def test_the_walk_stays_numbered_as_slots_come_move_and_go(owner, group):
    layout = group.layout
    new = slots.create(layout, owner, code="new", position=1)
    assert walk(layout) == [("a0", 0), ("new", 1), ("a1", 2), ("a2", 3)]
    assert slots.update(new, owner, position=99).position == 3
    slots.delete(layout.slots.get(code="a0"), owner)
    assert walk(layout) == [("a1", 0), ("a2", 1), ("new", 2)]


@pytest.mark.parametrize(("field", "value"), [("weight", -1), ("weight", None), ("code", "a1"), ("position", -1)])
def test_a_bad_slot_is_refused_by_its_field(owner, group, field, value):
    with pytest.raises(Refused) as refusal:
        slots.update(group.layout.slots.first(), owner, **{field: value})
    assert refusal.value.field == field


def test_a_layout_with_a_repeated_slot_stores_nothing(store, owner):
    with pytest.raises(Refused, match="Two slots"):
        layouts.create(store, owner, "Twice", [SlotRow("a"), SlotRow("a")])
    assert not store.layouts.exists()


def test_eye_level_is_refused_where_there_are_no_levels(owner, group):
    with pytest.raises(Refused, match="two shelf levels"):
        layouts.apply_preset(group.layout, owner, "eye-level")


@pytest.mark.parametrize(("products", "size"), [(2, 1), (20, 5), (100, 30)])
def test_the_starter_layout_fits_the_catalog(store, owner, products, size):
    shops.stock(store, products=products).layout.delete()
    assert layouts.create_starter(store, owner).slots.count() == size
