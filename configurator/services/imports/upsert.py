"""Comparing clean rows with the store, and then storing the difference."""

from collections.abc import Callable
from dataclasses import replace

from django.contrib.auth.models import User

from configurator.services import activity, edits
from configurator.services.errors import Refused
from configurator.services.imports import orders, people, preferences, products, rules, slots
from configurator.services.imports.draft import Draft
from configurator.services.imports.incoming import Change, Incoming
from configurator.services.imports.outcome import Outcome, outcome_of
from configurator.tables.faults import Fault
from configurator.tables.importing.reading import collector_paused

_COMPARE: dict[str, Callable[[Incoming], Change]] = {
    "products": products.compare,
    "history": orders.compare,
    "shoppers": people.compare_shoppers,
    "friendships": people.compare_friendships,
    "preferences": preferences.compare,
    "slots": slots.compare,
    "rules": rules.compare,
}


class Upsert:
    """Compares and prepares its writes on creation, outside any transaction. Use it within `bulk.staging()`."""

    def __init__(self, incoming: Incoming, *, dry_run: bool, keeps_journal: bool = False) -> None:
        self._incoming, self._dry_run, self._keeps_journal = incoming, dry_run, keeps_journal
        self._compare()

    @property
    def outcome(self) -> Outcome:
        return outcome_of(self._incoming, self._change)

    def is_outdated(self) -> bool:
        """Call it in a transaction: it locks the store."""
        edits.locked(self._incoming.store)
        return self._state_of_store() != self._seen

    @collector_paused()
    def store(self, user: User | None) -> bytes:
        """Call it in a transaction. If the store has changed since, it compares again, and others wait for that.

        Gives the journal, if one is kept and anything was written.
        """
        incoming = self._incoming
        if self.is_outdated():
            self._compare()
        if not incoming.reading.ok:
            raise Refused(str(next(iter(incoming.reading.errors))))
        if self._draft is None:
            return b""
        self._draft.write()
        change, table = self._change, incoming.reading.table
        source = f" from {incoming.filename}" if incoming.filename else ""
        counts = f"{change.added:,} added, {change.changed:,} changed"
        activity.record(incoming.store, user, f"Imported {table}{source}: {counts}")
        return self._journal

    @collector_paused()
    def _compare(self) -> None:
        self._incoming = incoming = replace(self._incoming)  # forgets the catalog and layout that it had looked up
        self._seen, self._change = self._state_of_store(), Change()
        if incoming.reading.ok:
            try:
                self._change = _COMPARE[incoming.reading.table](incoming)
            except Refused as refusal:
                incoming.reading.errors.add(Fault(str(refusal), incoming.filename))
        self._draft, self._journal = self._prepared()

    def _prepared(self) -> tuple[Draft | None, bytes]:
        change, draft = self._change, Draft()
        differs = change.added or change.changed or change.removed or change.replaced
        if self._dry_run or not differs or not self._incoming.reading.ok:
            return None, b""
        change.prepare(draft)
        return draft, draft.journal() if self._keeps_journal else b""

    def _state_of_store(self) -> tuple[int | None, bool]:
        store = self._incoming.store
        return activity.latest(store), store.catalogs.exists()  # the first catalog may be made without a word
