"""Adding, changing, moving and removing one slot. A `position` is a place in the walk, counted from 0."""

from collections.abc import Mapping
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction

from configurator.models import Layout, Slot
from configurator.services import activity, edits, limits, revisions
from configurator.services.errors import Refused

FIELDS = ("code", "weight", "aisle", "level", "x", "y", "section")

_HIGHEST_LEVEL = 1_000  # as in slots.csv, so that every layout can be exported and loaded again


@transaction.atomic
def create(layout: Layout, user: User | None, *, position: int | None = None, **fields: Any) -> Slot:
    """The slot comes last in the walk unless a position is given."""
    earlier = edits.locked(layout).slots.count()
    limits.require_within(earlier + 1, limits.MOST_SLOTS_IN_A_LAYOUT, "slots in a layout")
    slot = edits.insert(Slot(layout=layout, position=earlier, **_checked(fields)), "code")
    _move(slot, earlier if position is None else position)
    _record(layout, user, f"Added slot {slot} to {layout}")
    return slot


@transaction.atomic
def update(slot: Slot, user: User | None, *, position: int | None = None, **fields: Any) -> Slot:
    layout = edits.locked(slot.layout)
    slot, changes = edits.change(slot, _checked(fields), "code")
    if position is not None and (before := _move(slot, position)) != slot.position:
        changes["step"] = (before + 1, slot.position + 1)
    if changes:
        _record(layout, user, f"Changed slot {slot} of {layout}: {edits.in_words(changes)}")
    return slot


@transaction.atomic
def delete(slot: Slot, user: User | None) -> None:
    """The rules that name it go too."""
    layout = edits.locked(slot.layout)
    _record(layout, user, f"Removed slot {slot} from {layout}")
    slot.delete()
    _number(list(layout.slots.all()))


def _checked(fields: Mapping[str, Any]) -> dict[str, Any]:
    values = edits.checked(Slot, fields, FIELDS)
    if not 0 <= (values.get("level") or 0) <= _HIGHEST_LEVEL:
        raise Refused(f"The level must be from 0 to {_HIGHEST_LEVEL:,}.", "level")
    return values


def _move(slot: Slot, position: int) -> int:
    """Past the end means last. Returns where the slot was."""
    edits.require_at_least(0, {"position": position}, "position")
    walk = list(slot.layout.slots.all())
    before = walk.index(slot)
    slot.position = min(position, len(walk) - 1)
    walk.insert(slot.position, walk.pop(before))
    _number(walk)
    return before


def _number(walk: list[Slot]) -> None:
    moved = [Slot(pk=slot.pk, position=position) for position, slot in enumerate(walk) if slot.position != position]
    Slot.objects.bulk_update(moved, ["position"])


def _record(layout: Layout, user: User | None, text: str) -> None:
    revisions.layout_changed(layout)
    activity.record(layout.store, user, text)
