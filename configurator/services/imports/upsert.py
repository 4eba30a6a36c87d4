"""Comparing clean rows with the store, and then storing the difference."""

from collections.abc import Callable
from dataclasses import replace

from django.contrib.auth.models import User

from configurator.services import activity, edits
from configurator.services.errors import Refused
from configurator.services.imports import journal, orders, people, preferences, products, rules, slots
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
    """Compares on creation, outside any transaction."""

    def __init__(self, incoming: Incoming, *, keeps_journal: bool = False) -> None:
        self._incoming, self._keeps_journal = incoming, keeps_journal
        self._compare()

    @property
    def outcome(self) -> Outcome:
        return outcome_of(self._incoming, self._change)

    def is_outdated(self) -> bool:
        """Call it in a transaction: it locks the store."""
        edits.locked(self._incoming.store)
        return self._latest_activity() != self._seen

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
        change = self._change
        if not (change.added or change.changed or change.removed or change.replaced):
            return b""
        table = incoming.reading.table
        recorder = journal.Recorder(incoming.store, table, change.edited_keys, self._packed) if self._packed else None
        change.write()
        source = f" from {incoming.filename}" if incoming.filename else ""
        counts = f"{change.added:,} added, {change.changed:,} changed"
        activity.record(incoming.store, user, f"Imported {table}{source}: {counts}")
        return recorder.close() if recorder else b""

    @collector_paused()
    def _compare(self) -> None:
        self._incoming = incoming = replace(self._incoming)  # forgets the catalog and layout that it had looked up
        self._seen, self._change = self._latest_activity(), Change()
        if incoming.reading.ok:
            try:
                self._change = _COMPARE[incoming.reading.table](incoming)
            except Refused as refusal:
                incoming.reading.errors.add(Fault(str(refusal), incoming.filename))
        self._packed = journal.pack(self._change.packed()) if self._keeps_journal else b""

    def _latest_activity(self) -> int | None:
        """Every change to a store is logged, so this moves whenever one is made."""
        return self._incoming.store.activity.values_list("pk", flat=True).first()
