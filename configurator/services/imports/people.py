"""Shoppers by code, and the store's friend list by shopper and friend."""

from itertools import chain

from configurator.services.imports.draft import Draft
from configurator.services.imports.incoming import Change, Incoming
from configurator.services.setup import friendship_strengths, friendships
from configurator.tables.faults import Fault
from configurator.tables.rows import FriendshipRow, ShopperRow
from configurator.wording import listed


def compare_shoppers(incoming: Incoming) -> Change:
    shoppers = incoming.store.shoppers.values_list("code", "name", "pk")
    stored = {code: (ShopperRow(code, name), key) for code, name, key in shoppers}
    change, added, edited = Change(), [], {}
    for number, row in incoming.numbered():
        old, key = stored.get(row.shopper, (None, None))
        if change.count(old, new := incoming.merged(old, row, number)):
            if key:
                edited[key] = new
            else:
                added.append((incoming.store.pk, *new))

    def prepare(draft: Draft) -> None:
        draft.add("shopper", ["store"], added)
        draft.change("shopper", edited)

    change.prepare = prepare
    return change


def compare_friendships(incoming: Incoming) -> Change:
    """Shoppers whom the store does not know yet are added."""
    known = friendships.of_store(incoming.store).values_list("shopper__code", "friend__code", "strength", "pk")
    stored = {row[:2]: (FriendshipRow(*row[:3]), row[3]) for row in known}
    change, added, edited = Change(), [], {}
    for number, row in _friendship_rows(incoming):
        old, key = stored.get(row[:2], (None, None))
        if change.count(old, new := incoming.merged(old, row, number)):
            if key:
                edited[key] = new
            else:
                added.append(new)
    unknown = incoming.unknown_shoppers(code for row in added for code in row[:2])
    change.new_shoppers = len(unknown)
    if unknown and incoming.store.shoppers.exists():
        advice = "If they are customers, name them as your orders do."
        change.warnings.add(Fault(f"The store does not know {listed(unknown, 10)}. {advice}", incoming.filename))

    def prepare(draft: Draft) -> None:
        keys = incoming.add_shoppers(unknown, draft)
        new_rows = [(keys[shopper], keys[friend], strength) for shopper, friend, strength in added]
        draft.add("friendship", ["shopper", "friend"], new_rows)
        draft.change("friendship", {key: (row.strength,) for key, row in edited.items()})
        draft.then(friendship_strengths.prepared_marks({keys[row.shopper] for row in chain(added, edited.values())}))

    change.prepare = prepare
    return change


def _friendship_rows(incoming: Incoming) -> list[tuple[int, FriendshipRow]]:
    rows = list(incoming.numbered())
    if incoming.choices.mutual:
        listed = {row[:2] for _, row in rows}
        reverses = [(number, row._replace(shopper=row.friend, friend=row.shopper)) for number, row in rows]
        rows += [(number, row) for number, row in reverses if row[:2] not in listed]
    return rows
