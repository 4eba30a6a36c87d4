"""A layout's slots, by code."""

from configurator.models import Slot
from configurator.models.stores import CODE_LENGTH
from configurator.services import bulk, limits, revisions
from configurator.services.imports.incoming import Change, Incoming
from configurator.services.setup import layouts
from configurator.tables.rows import SlotRow

FIELDS = ("code", *SlotRow._fields[1:], "position")


def compare(incoming: Incoming) -> Change:
    """A file with all the layout's slots sets the walking order. Otherwise new slots come last."""
    for number, row in incoming.numbered():
        if len(row.aisle) > CODE_LENGTH:
            message = f"An aisle's name can have at most {CODE_LENGTH} characters."
            incoming.reading.errors.add(incoming.fault(number, "aisle", row.aisle, message))
    layout = incoming.layout
    stored = {row.slot: row for row in layouts.rows_of(layout)} if layout else {}
    listed = {row.slot: incoming.merged(stored.get(row.slot), row, number) for number, row in incoming.numbered()}
    walk = listed if stored.keys() <= listed.keys() else stored | listed
    limits.require_within(len(walk), limits.MOST_SLOTS_IN_A_LAYOUT, "slots in a layout")
    before, after = ({code: step for step, code in enumerate(slots)} for slots in (stored, walk))
    change = Change()
    for code, row in listed.items():
        old = (stored[code], before[code]) if code in stored else None
        change.count(old, (row, after[code]), lambda placed: placed[0])

    def write() -> None:
        target = layout or incoming.store.layouts.create(name=incoming.choices.layout_name.strip() or "Main floor")
        keys = dict(target.slots.values_list("code", "pk"))
        bulk.update(Slot, FIELDS, ((*walk[code], after[code], keys[code]) for code in stored))
        bulk.insert(Slot, ["layout", *FIELDS], ((target.pk, *walk[c], after[c]) for c in walk if c not in stored))
        revisions.layout_changed(target)

    change.write, change.edited_keys = write, list(layout.slots.values_list("pk", flat=True)) if layout else []
    return change
