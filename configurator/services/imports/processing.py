"""The import job: read the file, compare it with the store, and store it unless this is a preview."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from django.utils import timezone

from configurator.models.imports import ColumnMapping, Import, Upload
from configurator.services import bulk
from configurator.services.imports import undoing, uploads
from configurator.services.imports.choices import Choices, choices_of
from configurator.services.imports.incoming import COMPARISONS_UNLOCKED, Incoming
from configurator.services.imports.upsert import Upsert
from configurator.services.workers import jobs, outages
from configurator.tables.importing.guessing import ask_for_table, guess_table
from configurator.tables.importing.reading import peek_signature, read_table
from configurator.tables.importing.result import Reading

_READING_SHARE = 0.7


class _Outdated(Exception):
    """The store changed while the file was compared with it."""


def perform(import_id: int) -> None:
    jobs.perform(Import, import_id, _import)


def _import(job: Import, claim: jobs.Claim) -> None:
    if job.upload_id is None:
        raise jobs.Cancelled
    claim.report("Opening the file", 0.0)
    with uploads.on_disk(job.upload_id) as path:
        choices = _completed(choices_of(job), job, path)
        reading = _read(choices, job, path, claim)
    claim.report("Comparing with the store", _READING_SHARE)
    incoming = Incoming(job.store, choices, reading, job.filename)
    for _ in range(COMPARISONS_UNLOCKED):
        with suppress(_Outdated):
            return _compare_and_finish(job, claim, incoming, gives_way=True)
    return _compare_and_finish(job, claim, incoming, gives_way=False)


@bulk.staging()
def _compare_and_finish(job: Import, claim: jobs.Claim, incoming: Incoming, *, gives_way: bool) -> None:
    choices, reading = incoming.choices, incoming.reading
    upsert = outages.retrying(lambda: Upsert(incoming, dry_run=job.dry_run, keeps_journal=True))
    claim.raise_if_cancelled()
    settled = {"table": choices.table, "options": choices.as_fields()["options"]}
    if job.dry_run or not reading.ok:
        claim.finish(**settled, **upsert.outcome._asdict())
        return

    def save() -> None:
        if gives_way and upsert.is_outdated():
            raise _Outdated
        if journal := upsert.store(job.created_by):
            undoing.remember(job, journal)
        summary, details = upsert.outcome
        Import.objects.filter(pk=job.pk).update(
            imported_at=timezone.now(),
            catalog=choices.catalog or job.store.catalogs.first(),
            summary=summary,
            details=details | {"examples": []},
            upload=None,
        )
        _remember(job, choices, reading)

    claim.finish(save, **settled)
    uploads.drop(Upload.objects.filter(pk__in=[job.upload_id]))


def _completed(choices: Choices, job: Import, path: Path) -> Choices:
    """With the table recognised, and the mapping that the store remembers for this header."""
    remembered = ColumnMapping.objects.filter(store=job.store).order_by("-pk")
    if choices.table:
        remembered = remembered.filter(table=choices.table)
    guess = choices.table or guess_table(path, job.filename, choices.reading)
    if not choices.reading.mapping:
        for table in dict.fromkeys(remembered.values_list("table", flat=True)):
            signature = peek_signature(table, path, job.filename, choices.reading)
            if guess in ("", table) and (found := remembered.filter(table=table, signature=signature).first()):
                return replace(choices, table=table, reading=replace(choices.reading, mapping=found.mapping))
    return replace(choices, table=guess)


def _read(choices: Choices, job: Import, path: Path, claim: jobs.Claim) -> Reading:
    def on_progress(done: float) -> None:
        claim.raise_if_cancelled()
        claim.report("Reading the file", done * _READING_SHARE)

    if choices.table:
        shoppers = job.store.shoppers.order_by("pk").values_list("code", flat=True)
        return read_table(choices.table, path, job.filename, choices.reading, on_progress, shoppers)
    return ask_for_table(path, job.filename, choices.reading)


def _remember(job: Import, choices: Choices, reading: Reading) -> None:
    if choices.reading.mapping:
        mapping = {"mapping": dict(choices.reading.mapping)}
        ColumnMapping.objects.update_or_create(
            mapping, store=job.store, table=choices.table, signature=reading.signature
        )
