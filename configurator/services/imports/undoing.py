"""Taking an import back: rows added go, rows changed return, and what has been edited or planned on since stays."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import timedelta
from typing import Any, TypeVar

import numpy as np
from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from configurator.chunking import chunks
from configurator.models import Catalog, Product, Store
from configurator.models.imports import History, Import, ImportJournal
from configurator.services import activity, bulk, edits, revisions
from configurator.services.errors import Refused
from configurator.services.imports import orders, references
from configurator.services.imports.journal import KINDS, Journal, Values
from configurator.services.imports.outcome import ABOUT_PEOPLE
from configurator.services.imports.products import MARKS
from configurator.services.records import purchases
from configurator.services.setup import history, stored_preferences
from configurator.tables.faults import MOST_FAULTS

MOST_UNDOABLE = 10  # of a store's latest imports
UNDOABLE_FOR = timedelta(days=30)

_CHANGED = "It has been changed since."

Key = TypeVar("Key", bound=Hashable)


@dataclass
class _Report:
    removed: int = 0
    restored: int = 0
    kept_count: int = 0
    kept: list[dict[str, str]] = field(default_factory=list)  # the first few hundred

    def keep(self, kind: str, named: QuerySet[Any], why: str, owner: str = "") -> None:
        """`named` is the row, or the product of a shopper's line. Most are only counted, and never fetched."""
        self.kept_count += 1
        if len(self.kept) < MOST_FAULTS:
            self.kept.append({"kind": kind, "name": f"{owner}{named.first()}", "why": why})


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


@transaction.atomic
def undo(job: Import, user: User | None) -> Import:
    edits.locked(job.store)
    job = edits.locked(job)
    if (stored := ImportJournal.objects.filter(job=job).first()) is None:
        raise Refused(_why_not_undoable(job))
    written, report = Journal.of(bytes(stored.data)), _Report()
    if job.catalog and job.table in ("history", "preferences"):
        (_undo_histories if job.table == "history" else _undo_preferences)(job.catalog, written, report)
    for name in filter(written.rows.__contains__, KINDS):
        _undo_rows(job, written, name, report)
    stored.delete()
    job.can_undo, job.undone_at, job.undo_report = False, timezone.now(), vars(report)
    job.save(update_fields=["can_undo", "undone_at", "undo_report"])
    counts = f"{report.removed:,} removed, {report.restored:,} restored, {report.kept_count:,} kept"
    activity.record(job.store, user, f"Undid the import of {job.filename}: {counts}")
    return job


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


def _undo_rows(job: Import, written: Journal, name: str, report: _Report) -> None:
    model, changes = KINDS[name].model, list(written.changes(name))
    if not changes:
        return
    planned, in_use = references.planned_on(job, name), references.in_use(job, name)
    removed, restored = [], {}
    for key, before, after, now in changes:
        if before == after:
            continue
        edited = [each for each in after if after[each] != now[each] and each not in (*MARKS, "position")]
        if before is None:
            why = _CHANGED if edited else planned.get(key) or in_use.get(key)
            removed += [] if why else [key]
        elif not (why := planned.get(key)):
            restored[key], lost = _reverted(before, after, now)
            why = _CHANGED if set(lost) & set(edited) else ""
            if _is_code_taken(job, name, now, restored[key]):
                restored[key]["code"], why = now["code"], "Its earlier code is now another product's."
        if why:
            report.keep(name, model.objects.filter(pk=key), why)
    restored = {key: restored[key] for key, *_, now in changes if restored.get(key, now) != now}
    references.mark_plans(name, [*removed, *restored])
    for chunk in chunks(removed):
        model.objects.filter(pk__in=chunk).only("pk").delete()
    bulk.update(
        model, written.rows[name]["fields"], ((*map(_storable, row.values()), key) for key, row in restored.items())
    )
    report.removed += len(removed)
    report.restored += len(restored)


def _is_code_taken(job: Import, name: str, now: Values, restored: Values) -> bool:
    is_renamed = name == "product" and now["code"] != restored["code"]
    return is_renamed and Product.objects.filter(catalog=job.catalog, code=restored["code"]).exists()


def _storable(value: Any) -> Any:
    return bulk.as_json(value) if isinstance(value, list) else value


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


def _undo_histories(catalog: Catalog, written: Journal, report: _Report) -> None:
    new_keys = np.array([0, *written.added_keys("product")])
    keys = {code or "": key for code, key in catalog.histories.values_list("shopper__code", "pk")}
    for chunk in chunks((entry for entry in written.packed() if entry[0] in keys), 500):
        rows = History.objects.filter(pk__in=[keys[code] for code, _ in chunk]).values_list("pk", "amounts", "orders")
        stored = {key: (bytes(amounts), text) for key, amounts, text in rows}
        emptied, changed = [], []
        for code, (old_amounts, old_text, amounts, text) in chunk:
            after = orders.with_keys(amounts, new_keys), text.decode()
            if not old_amounts and stored[keys[code]] == after:  # the usual case, which needs no unpacking
                report.removed += len(amounts) // history.AMOUNTS.itemsize
                emptied.append(keys[code])
                continue
            now = orders.lines_by_key(*stored[keys[code]])
            before = orders.lines_by_key(old_amounts, old_text.decode())
            lines, overwritten = _reverted(before, orders.lines_by_key(*after), now)
            _tally(report, now, lines)
            _keep_each(report, "order line", code, (now[at].product for at in overwritten))
            if lines:
                changed.append((len(lines), *history.pack(lines.values()), keys[code]))
            else:
                emptied.append(keys[code])
        History.objects.filter(pk__in=emptied).delete()
        bulk.update(History, ("lines", "amounts", "orders"), changed)
        purchases.match(catalog, (code for code, _ in chunk))
    revisions.catalog_changed(catalog)


def _undo_preferences(catalog: Catalog, written: Journal, report: _Report) -> None:
    for chunk in chunks(written.packed(), 500):
        rows = catalog.preferences.filter(shopper__code__in=[code for code, _ in chunk]).select_related("shopper")
        stored, given = {row.shopper.code: row for row in rows}, {}
        for code, parts in (entry for entry in chunk if entry[0] in stored):
            before, fresh = (dict(np.frombuffer(part, stored_preferences.RECORD).tolist()) for part in parts)
            now = dict(stored_preferences.given(stored[code]).tolist())
            values, overwritten = _reverted(before, before | fresh, now)
            _tally(report, now, values)
            _keep_each(report, "preference", code, overwritten)
            given[stored[code].shopper_id] = stored_preferences.records(list(values), list(values.values()))
        stored_preferences.give(catalog, given, replace=True)


def _keep_each(report: _Report, kind: str, shopper: str, products: Iterable[int]) -> None:
    for key in products:
        report.keep(kind, Product.objects.filter(pk=key), _CHANGED, f"{shopper or 'A guest'}: ")
