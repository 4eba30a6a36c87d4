"""Taking an import back: rows added go, rows changed return, and what has been edited or planned on since stays."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import timedelta
from functools import partial
from typing import Any, TypeVar

import numpy as np
from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.utils import timezone

from configurator.chunking import chunks
from configurator.models import Catalog, Product, Store
from configurator.models.imports import History, Import, ImportJournal
from configurator.services import activity, bulk, edits, revisions
from configurator.services.errors import Refused
from configurator.services.imports import orders, references
from configurator.services.imports.incoming import COMPARISONS_UNLOCKED
from configurator.services.imports.journal import KINDS, MARKS, Journal, Values, storable
from configurator.services.imports.outcome import ABOUT_PEOPLE
from configurator.services.records import purchases
from configurator.services.setup import history, stored_preferences
from configurator.services.setup.stored_preferences import RECORD
from configurator.tables.faults import MOST_FAULTS
from configurator.tables.importing.reading import collector_paused

MOST_UNDOABLE = 10  # of a store's latest imports
UNDOABLE_FOR = timedelta(days=30)

_CHANGED = "It has been changed since."
_NO_LINES = history.pack([])

Key = TypeVar("Key", bound=Hashable)


@dataclass
class _Report:
    removed: int = 0
    restored: int = 0
    kept_count: int = 0
    kept: list[dict[str, str]] = field(default_factory=list)  # the first few hundred

    def keep(self, kind: str, model: Any, key: int, why: str, owner: str = "") -> None:
        """The key is the row's, or the product's of a shopper's line. Most are only counted, and never fetched."""
        self.kept_count += 1
        if len(self.kept) < MOST_FAULTS:
            self.kept.append({"kind": kind, "name": f"{owner}{model.objects.filter(pk=key).first()}", "why": why})


def remember(job: Import, data: bytes) -> None:
    ImportJournal.objects.create(job=job, data=data)
    Import.objects.filter(pk=job.pk).update(can_undo=True)
    _drop_journals(job.store.imports.filter(can_undo=True).order_by("-journal__created_at")[MOST_UNDOABLE:])


def drop_old() -> None:
    _drop_journals(Import.objects.filter(journal__created_at__lt=timezone.now() - UNDOABLE_FOR))


def forget(store: Store) -> None:
    """For erasure: a journal of people's rows would bring the shopper back."""
    _drop_journals(store.imports.filter(can_undo=True, table__in=ABOUT_PEOPLE))
    for job in store.imports.exclude(undone_at=None).only("undo_report"):
        Import.objects.filter(pk=job.pk).update(undo_report=(job.undo_report or {}) | {"kept": []})


def _drop_journals(jobs: QuerySet[Import]) -> None:
    if keys := list(jobs.values_list("pk", flat=True)):
        with transaction.atomic():
            ImportJournal.objects.filter(pk__in=keys).delete()
            Import.objects.filter(pk__in=keys).update(can_undo=False)


def undo(job: Import, user: User | None) -> Import:
    """All or nothing. It is worked out before the store is locked, and again if the store has changed meanwhile."""
    for _ in range(COMPARISONS_UNLOCKED):
        seen = activity.latest(job.store)
        with bulk.staging():
            write = _prepared(job, user)
            with transaction.atomic():
                if activity.latest(edits.locked(job.store)) == seen:
                    return write()
    with bulk.staging(), transaction.atomic():
        edits.locked(job.store)
        return _prepared(job, user)()


@collector_paused()
def _prepared(job: Import, user: User | None) -> Callable[[], Import]:
    stored = ImportJournal.objects.filter(job=job).values_list("data", flat=True).first()
    job = get_object_or_404(Import, pk=job.pk)
    if stored is None:
        raise Refused(_why_not_undoable(job))
    written, report, writes = Journal.of(bytes(stored)), _Report(), []
    if job.catalog and job.table in ("history", "preferences"):
        writes += (_undo_histories if job.table == "history" else _undo_preferences)(job.catalog, written, report)
    writes += [_undo_rows(job, written, name, report) for name in KINDS if name in written.rows]

    def write() -> Import:
        for each in writes:
            each()
        ImportJournal.objects.filter(job=job).delete()
        job.can_undo, job.undone_at, job.undo_report = False, timezone.now(), vars(report)
        job.save(update_fields=["can_undo", "undone_at", "undo_report"])
        counts = f"{report.removed:,} removed, {report.restored:,} restored, {report.kept_count:,} kept"
        activity.record(job.store, user, f"Undid the import of {job.filename}: {counts}")
        return job

    return write


def _why_not_undoable(job: Import) -> str:
    if job.undone_at:
        return "This import has already been undone."
    if not job.imported_at:
        return "This file has not been imported."
    if not any(job.summary.get(name) for name in ("added", "changed", "removed", "replaced")):
        return "This import changed nothing, so there is nothing to undo."
    return (
        f"This import can no longer be undone. Only the latest {MOST_UNDOABLE} can, for {UNDOABLE_FOR.days} days, "
        "and none about people once a shopper has been erased."
    )


def _undo_rows(job: Import, written: Journal, name: str, report: _Report) -> bulk.Write:
    model, planned = KINDS[name].model, references.planned_on(job, name)
    unwanted, restored = [], {}
    for key, before, after, now in written.changes(name):
        if before == after:
            continue
        edited = [each for each in after if after[each] != now[each] and each not in (*MARKS, "position")]
        if before is None:
            why = _CHANGED if edited else planned.get(key)
            unwanted += [] if why else [key]
        elif not (why := planned.get(key)):
            values, lost = _reverted(before, after, now)
            why = _CHANGED if set(lost) & set(edited) else ""
            if _is_code_taken(job, name, now, values):
                values["code"], why = now["code"], "Its earlier code is now another product's."
            if values != now:
                restored[key] = values
        if why:
            report.keep(name, model, key, why)
    rows = ([*storable(values.values()), key] for key, values in restored.items())
    restore = bulk.prepared_update(model, written.rows[name]["fields"], rows)
    mark_plans = references.prepared_marks(job, name, [*unwanted, *restored])

    def write() -> None:
        in_use = references.in_use(job, name) if unwanted else {}  # known only once the earlier kinds are undone
        for key in filter(in_use.__contains__, unwanted):
            report.keep(name, model, key, in_use[key])
        removed = [key for key in unwanted if key not in in_use]
        references.delete(name, removed)
        restore()
        if removed or restored:
            mark_plans()
        report.removed += len(removed)
        report.restored += len(restored)

    return write


def _is_code_taken(job: Import, name: str, now: Values, restored: Values) -> bool:
    is_renamed = name == "product" and now["code"] != restored["code"]
    return is_renamed and Product.objects.filter(catalog=job.catalog, code=restored["code"]).exists()


def _reverted(
    before: Mapping[Key, Any], after: Mapping[Key, Any], now: Mapping[Key, Any]
) -> tuple[dict[Key, Any], list[Key]]:
    """`now` without what the import did, and the keys at which that has been overwritten since."""
    result, overwritten = dict(now), []
    for key in (*after, *(before.keys() - after.keys())):
        if before.get(key) == after.get(key):
            continue
        if now.get(key) != after.get(key):
            overwritten += [key] if key in now and now[key] != before.get(key) else []
        elif key in before:
            result[key] = before[key]
        else:
            del result[key]
    return result, overwritten


def _tally(report: _Report, now: Mapping[Key, Any], result: Mapping[Key, Any]) -> None:
    report.removed += len(now.keys() - result.keys())
    report.restored += sum(now.get(key) != value for key, value in result.items())


def _undo_histories(catalog: Catalog, written: Journal, report: _Report) -> list[bulk.Write]:
    new_keys = np.array([0, *written.added_keys("product")])
    keys = {code or "": key for code, key in catalog.histories.values_list("shopper__code", "pk")}
    contents: dict[str, tuple[bytes, str]] = {}
    for chunk in chunks((entry for entry in written.packed() if entry[0] in keys), 500):
        rows = History.objects.filter(pk__in=[keys[code] for code, _ in chunk]).values_list("pk", "amounts", "orders")
        stored = {key: (bytes(amounts), text) for key, amounts, text in rows}
        for code, (old_amounts, old_text, amounts, text) in (entry for entry in chunk if keys[entry[0]] in stored):
            after = orders.with_keys(amounts, new_keys), text.decode()
            if not old_amounts and stored[keys[code]] == after:  # the usual case, which needs no unpacking
                report.removed += len(amounts) // history.AMOUNTS.itemsize
                contents[code] = _NO_LINES
                continue
            now = orders.lines_by_key(*stored[keys[code]])
            before = orders.lines_by_key(old_amounts, old_text.decode())
            lines, overwritten = _reverted(before, orders.lines_by_key(*after), now)
            _tally(report, now, lines)
            _keep_each(report, "order line", code, (now[at].product for at in overwritten))
            contents[code] = history.pack(lines.values())
    changed = ((*orders.stored_row(*packed), keys[code]) for code, packed in contents.items() if packed != _NO_LINES)
    return [
        partial(bulk.delete, History, [keys[code] for code, packed in contents.items() if packed == _NO_LINES]),
        bulk.prepared_update(History, orders.STORED_FIELDS, changed),
        purchases.prepared_match(catalog, contents),
        partial(revisions.catalog_changed, catalog),
    ]


def _undo_preferences(catalog: Catalog, written: Journal, report: _Report) -> list[bulk.Write]:
    given = {}
    for chunk in chunks(written.packed(), 500):
        shoppers = catalog.store.shoppers.filter(code__in=[code for code, _ in chunk])
        rows = catalog.preferences.filter(shopper__in=shoppers).values_list("shopper__code", "shopper", "given")
        stored = {code: (shopper, bytes(data)) for code, shopper, data in rows}
        for code, parts in (entry for entry in chunk if entry[0] in stored):
            shopper, data = stored[code]
            before, fresh, now = (dict(np.frombuffer(part, RECORD).tolist()) for part in (*parts, data))
            values, overwritten = _reverted(before, before | fresh, now)
            _tally(report, now, values)
            _keep_each(report, "preference", code, overwritten)
            if values != now:
                given[shopper] = stored_preferences.records(list(values), list(values.values())).tobytes()
    return [stored_preferences.prepared_give(catalog, given)]


def _keep_each(report: _Report, kind: str, shopper: str, products: Iterable[int]) -> None:
    for key in products:
        report.keep(kind, Product, key, _CHANGED, f"{shopper or 'A guest'}: ")
