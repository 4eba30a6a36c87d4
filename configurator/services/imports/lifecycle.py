"""Starting, revising, confirming and dropping an import."""

from collections.abc import Iterable
from datetime import timedelta
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone

from configurator.models import Status, Store
from configurator.models.imports import Import, Upload
from configurator.services import edits
from configurator.services.data import problems
from configurator.services.errors import Refused
from configurator.services.imports import processing, undoing, uploads
from configurator.services.imports.choices import Choices
from configurator.services.workers import jobs

KEPT_FOR = timedelta(days=1)

_WAITING = (Import.State.PREVIEWED, Import.State.BLOCKED)


def start(
    store: Store, user: User | None, chunks: Iterable[bytes], filename: str, choices: Choices, *, dry_run: bool = True
) -> Import:
    """A small file is done on return, and a large one is left to a worker."""
    choices.check(store)
    job = Import.objects.create(
        store=store,
        created_by=user,
        upload=uploads.keep(store, chunks),
        filename=problems.tidy_name(filename),
        dry_run=dry_run,
        **choices.as_fields(),
    )
    return _dispatched(job)


def revise(job: Import, choices: Choices) -> Import:
    """Previews the same file under other choices."""
    choices.check(job.store)
    return _run_again(job, _WAITING, dry_run=True, **choices.as_fields())


def confirm(job: Import, user: User | None) -> Import:
    """Imports what was previewed."""
    return _run_again(job, [Import.State.PREVIEWED], dry_run=False, created_by=user)


@transaction.atomic
def cancel(job: Import) -> None:
    """Stops the work or discards the preview, and drops the file."""
    _require(job, [Import.State.WORKING, *_WAITING])
    _clear(Import.objects.filter(pk=job.pk), "")


def drop_stale() -> None:
    """For the sweep: drops the files and quoted values that are a day old, or of no more use."""
    undoing.drop_old()
    long_ago = timezone.now() - KEPT_FOR
    holding = Import.objects.filter(Q(upload__isnull=False) | Q(details__isnull=False))
    if (abandoned := holding.filter(created_at__lt=long_ago)).exists():
        _clear(abandoned, "Its file was dropped after a day. Upload it again.")
    if (ended := holding.filter(status__in=[Status.FAILED, Status.CANCELLED])).exists():
        _clear(ended, "")
    if (cut_short := Upload.objects.filter(created_at__lt=long_ago)).exists():
        cut_short.delete()


def forget_details(store: Store) -> None:
    """For erasure: any waiting file or quoted value may name the shopper, so they all go."""
    undoing.forget(store)
    _clear(store.imports.all(), "Its file was dropped when a shopper was erased. Upload it again.")


@transaction.atomic
def _clear(imports: QuerySet[Import], why: str) -> None:
    unfinished = imports.filter(imported_at=None).exclude(status__in=[Status.FAILED, Status.CANCELLED])
    keys = list(imports.values_list("pk", flat=True))
    unfinished.update(message=why)
    jobs.cancel(unfinished)
    unfinished.filter(status=Status.FINISHED).update(status=Status.CANCELLED)
    cleared = Import.objects.filter(pk__in=keys)
    files = Upload.objects.filter(pk__in=list(cleared.exclude(upload=None).values_list("upload", flat=True)))
    cleared.update(details=None, upload=None)
    if files.filter(is_small=False).exists():
        transaction.on_commit(lambda: uploads.drop(files))
    else:
        files.delete()


def _run_again(job: Import, states: Iterable[Import.State], **fields: Any) -> Import:
    with transaction.atomic():
        _require(job, states)
        afresh = {"status": Status.QUEUED, "attempts": 0, "sent_at": None, "ended_at": None, "progress": 0.0}
        Import.objects.filter(pk=job.pk).update(**afresh, **fields)
    job.refresh_from_db()
    return _dispatched(job)


def _require(job: Import, states: Iterable[Import.State]) -> None:
    state = edits.locked(job).state
    if state not in states:
        reasons = {
            Import.State.WORKING: "This file is being worked on. Wait for that, or cancel it.",
            Import.State.BLOCKED: "This file has problems. Settle them first.",
            Import.State.IMPORTED: "This file has already been imported.",
        }
        raise Refused(reasons.get(state, "This file is no longer kept. Upload it again."))


def _dispatched(job: Import) -> Import:
    if job.upload and job.upload.is_small:
        processing.perform(job.pk)
        job.refresh_from_db()
    else:
        jobs.enqueue(job)
    return job
