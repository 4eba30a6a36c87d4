"""The life of a job: sent after commit, claimed by one worker, watched, and ended exactly once."""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import timedelta
from typing import Any, TypeVar

from django.conf import settings
from django.db import Error, InterfaceError, OperationalError, connection, transaction
from django.db.models import F, QuerySet
from django.utils import timezone

from configurator.models import Job, Status
from configurator.services.errors import Refused
from configurator.services.workers import broker, outages

logger = logging.getLogger(__name__)

AnyJob = TypeVar("AnyJob", bound=Job)

MOST_ATTEMPTS = 3
_BEAT_SECONDS = 0.5


class Cancelled(Exception):
    """The user cancelled the job, or it is no longer this worker's."""


class Failed(Exception):
    """The job cannot be done, for a reason that the user should read."""

    def __init__(self, failure: str, message: str) -> None:
        super().__init__(message)
        self.failure = failure


class Claim:
    """One worker's hold on a job. Each write names the attempt, so a worker that was given up on changes nothing."""

    def __init__(self, job: Job) -> None:
        self._row = _rows(job).filter(status=Status.RUNNING, attempts=job.attempts)
        self._unwritten: dict[str, Any] = {}
        self._released = threading.Event()
        self.halt = job.halt

    def report(self, stage: str, progress: float, **fields: Any) -> None:
        """Cheap: the next heartbeat writes it."""
        self._unwritten = {"stage": stage, "progress": progress, **fields}

    def raise_if_cancelled(self) -> None:
        if self.halt == Job.Halt.CANCEL:
            raise Cancelled

    def finish(self, save: Callable[[], object] = lambda: None, **fields: Any) -> None:
        """What `save` writes and the job's end happen together, or not at all. It outlasts a restart of the database.

        Every other writer on SQLite waits for `save`, so do beforehand all that can be.
        """

        @transaction.atomic
        def store() -> None:
            held = self._row.exclude(halt=Job.Halt.CANCEL)
            if not held.update(status=Status.FINISHED, ended_at=timezone.now(), stage="", progress=1.0, **fields):
                raise Cancelled
            save()

        outages.retrying(store)
        self._released.set()

    def _end(self, status: Status, **fields: Any) -> None:
        outages.retrying(lambda: self._row.update(status=status, ended_at=timezone.now(), stage="", **fields))

    @contextmanager
    def _heartbeat(self) -> Iterator[None]:
        if connection.in_atomic_block:  # another thread could not see the row, and would take the job for cancelled
            yield
            return
        thread = threading.Thread(target=self._beat, name="heartbeat", daemon=True)
        thread.start()
        try:
            yield
        finally:
            self._released.set()
            thread.join(timeout=_BEAT_SECONDS)

    def _beat(self) -> None:
        try:
            while not self._released.wait(_BEAT_SECONDS):
                try:
                    self._row.update(heartbeat_at=timezone.now(), **self._unwritten)
                    halt = self._row.values_list("halt", flat=True).first()
                except Error:
                    connection.close()  # the next beat connects again
                else:
                    self.halt = Job.Halt.CANCEL if halt is None else halt
        finally:
            connection.close()


def enqueue(job: Job) -> None:
    transaction.on_commit(lambda: send(job))


def send(job: Job) -> bool:
    if sent := broker.send(job.TASK, job.pk, job.queue):
        _rows(job).filter(status=Status.QUEUED).update(sent_at=timezone.now())
    return sent


def perform(model: type[AnyJob], job_id: int, work: Callable[[AnyJob, Claim], None]) -> None:
    """Does the job, unless someone else has. `work` ends with `claim.finish()`, or by raising."""
    now, row = timezone.now(), model._default_manager.filter(pk=job_id)
    with transaction.atomic():
        if not row.filter(status=Status.QUEUED).update(
            status=Status.RUNNING, attempts=F("attempts") + 1, started_at=now, heartbeat_at=now
        ):
            return
        job = row.get()
    logger.info("%s started, attempt %d", job, job.attempts)
    claim = Claim(job)
    try:
        with claim._heartbeat():
            work(job, claim)
    except Cancelled:
        claim._end(Status.CANCELLED)
        logger.info("%s cancelled", job)
    except (Failed, Refused) as error:
        claim._end(Status.FAILED, failure=getattr(error, "failure", "invalid"), message=str(error))
        logger.info("%s failed", job)
    except (OperationalError, InterfaceError):
        logger.exception("%s lost the database; the sweep will queue it again", job)
    except Exception:
        logger.exception("%s crashed", job)
        with suppress(Error):
            message = f"Something went wrong on our side. The log has the details under “{job}”."
            claim._end(Status.FAILED, failure="crashed", message=message)
    else:
        logger.info("%s finished", job)


@transaction.atomic
def cancel(jobs: QuerySet[Any]) -> int:
    """Those that wait end at once; those that run, within a second or so. Returns how many were still active."""
    waiting = jobs.filter(status=Status.QUEUED).update(status=Status.CANCELLED, ended_at=timezone.now())
    return waiting + jobs.filter(status=Status.RUNNING).update(halt=Job.Halt.CANCEL)


def recover(model: type[Job], silence: timedelta) -> None:
    """Takes back the jobs of workers that have fallen silent."""
    now = timezone.now()
    silent = model._default_manager.filter(status=Status.RUNNING, heartbeat_at__lt=now - silence)
    for job in silent:
        logger.warning("%s lost its worker on attempt %d", job, job.attempts)
    silent.filter(halt=Job.Halt.CANCEL).update(status=Status.CANCELLED, ended_at=now, stage="")
    silent.filter(attempts__gte=MOST_ATTEMPTS).update(
        status=Status.FAILED,
        ended_at=now,
        stage="",
        failure="worker_lost",
        message=f"Its worker stopped {MOST_ATTEMPTS} times, perhaps for lack of memory, so we gave up.",
    )
    silent.update(status=Status.QUEUED, sent_at=None, stage="", progress=0.0)


def stale_after() -> timedelta:
    return timedelta(seconds=settings.STALE_AFTER_SECONDS)


def _rows(job: Job) -> QuerySet[Any]:
    return type(job)._default_manager.filter(pk=job.pk)
