"""A layout's slots, by code."""

from functools import partial

from configurator.models import Layout
from configurator.models.stores import CODE_LENGTH
from configurator.services import limits, revisions
from configurator.services.imports.draft import Draft
from configurator.services.imports.incoming import Change, Incoming
from configurator.services.setup import layouts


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

    def prepare(draft: Draft) -> None:
        name = incoming.choices.layout_name.strip() or "Main floor"
        target = layout or draft.create(Layout, [{"store": incoming.store, "name": name}])[0]
        keys = dict(target.slots.values_list("code", "pk"))
        draft.change("slot", {keys[code]: (*walk[code], after[code]) for code in stored})
        draft.add("slot", ["layout"], [(target.pk, *walk[code], after[code]) for code in walk if code not in stored])
        draft.then(partial(revisions.layout_changed, target))

    change.prepare = prepare
    return change
