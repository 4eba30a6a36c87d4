"""Whole layouts. One slot at a time is in slots.py."""

from collections.abc import Iterable
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Max

from configurator.models import Layout, Product, Slot, Store
from configurator.services import access, activity, edits, limits, revisions
from configurator.services.errors import Refused
from configurator.services.setup import layout_presets, usage
from configurator.services.setup.slots import FIELDS as SLOT_FIELDS
from configurator.tables.rows import SlotRow
from configurator.wording import counted


def rows_of(layout: Layout) -> list[SlotRow]:
    return [SlotRow(*row) for row in layout.slots.values_list("code", *SlotRow._fields[1:])]


@transaction.atomic
def create(store: Store, user: User | None, name: str, slots: Iterable[SlotRow] = ()) -> Layout:
    layout = edits.insert(Layout(store=store, **edits.checked(Layout, {"name": name}, ["name"])), "name")
    added = _append(layout, list(slots))
    activity.record(store, user, f"Created the layout {layout} with {counted(added, 'slot')}")
    return layout


def create_starter(store: Store, user: User | None) -> Layout:
    """A small floor for a first plan, with about a third as many slots as there are products."""
    room = access.owned(store, Product).exclude(stock__lte=0).count() // 3
    shapes = (layout_presets.Shape(*sizes) for sizes in ((2, 5, 3), (2, 5, 1), (1, 5, 1), (1, 3, 1)))
    shape, preset = next((shape for shape in shapes if shape.slots <= room), layout_presets.Shape(1, 1, 1)), "centre"
    if store.one_category_per_section and room >= 5:  # it takes three full bays to look like a store
        shape = layout_presets.Shape(2 if room >= 30 else 1, 5 if room >= 15 else 3, 3)
        preset = "centre-and-eye-level"
    return create(store, user, "Main floor", layout_presets.build(shape, preset))


@transaction.atomic
def update(layout: Layout, user: User | None, **fields: Any) -> Layout:
    layout, changes = edits.change(layout, edits.checked(Layout, fields, ["name"]), "name")
    if changes:
        activity.record(layout.store, user, f"Changed a layout's {edits.in_words(changes)}")
    return layout


@transaction.atomic
def delete(layout: Layout, user: User | None) -> None:
    """Its plans stay, to be read, but are no longer published."""
    usage.release(layout)
    activity.record(layout.store, user, f"Deleted the layout {layout}")
    layout.delete()


@transaction.atomic
def add_aisles(layout: Layout, user: User | None, shape: layout_presets.Shape, preset: str) -> None:
    _append(layout, layout_presets.build(shape, preset, beside=rows_of(edits.locked(layout))))
    revisions.layout_changed(layout)
    activity.record(layout.store, user, f"Added {counted(shape.aisles, 'aisle')} to {layout}")


@transaction.atomic
def remove_aisle(layout: Layout, user: User | None, aisle: str) -> None:
    if "\0" in aisle or not layout.slots.filter(aisle=aisle).delete()[0]:
        raise Refused("This layout has no such aisle.", "aisle")
    revisions.layout_changed(layout)
    activity.record(layout.store, user, f"Removed aisle {aisle} from {layout}")


@transaction.atomic
def apply_preset(layout: Layout, user: User | None, preset: str) -> int:
    """Replaces every weight. Returns how many changed."""
    slots = list(edits.locked(layout).slots.all())
    if preset == "eye-level" and len({slot.level for slot in slots} - {None}) < 2:
        raise Refused("Eye level needs slots on at least two shelf levels.", "preset")
    changed = []
    for slot, weight in zip(slots, layout_presets.weights(slots, preset), strict=True):
        if slot.weight != weight:
            slot.weight = weight
            changed.append(slot)
    if changed:
        Slot.objects.bulk_update(changed, ["weight"])
        revisions.layout_changed(layout)
        activity.record(layout.store, user, f"Set the weights of {layout} to “{layout_presets.PRESETS[preset]}”")
    return len(changed)


@transaction.atomic
def apply_sections(layout: Layout, user: User | None, preset: str) -> None:
    """Replaces every slot's section."""
    slots = list(edits.locked(layout).slots.all())
    sections = layout_presets.sections(slots, preset)
    if changed := [Slot(pk=s.pk, section=new) for s, new in zip(slots, sections, strict=True) if s.section != new]:
        Slot.objects.bulk_update(changed, ["section"])
        revisions.layout_changed(layout)
        words = layout_presets.SECTION_PRESETS[preset]
        activity.record(layout.store, user, f"Set the sections of {layout} to “{words}”")


def _append(layout: Layout, rows: list[SlotRow]) -> int:
    codes = set(layout.slots.values_list("code", flat=True))
    limits.require_within(len(codes) + len(rows), limits.MOST_SLOTS_IN_A_LAYOUT, "slots in a layout")
    first = layout.slots.aggregate(last=Max("position", default=-1))["last"] + 1
    slots = []
    for position, row in enumerate(rows, first):
        values = edits.checked(Slot, dict(zip(("code", *SlotRow._fields[1:]), row, strict=True)), SLOT_FIELDS)
        if values["code"] in codes:
            raise Refused(f"Two slots have the code “{values['code']}”.", "slots")
        codes.add(values["code"])
        slots.append(Slot(layout=layout, position=position, **values))
    return len(Slot.objects.bulk_create(slots))
