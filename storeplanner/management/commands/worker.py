import logging
import threading
import time
import warnings
from argparse import ArgumentParser
from typing import Any

from celery.exceptions import SecurityWarning
from django.conf import settings
from django.core.management import BaseCommand, CommandError
from django.db import connection

import solvers
from configurator.models.jobs import Queue
from configurator.services import housekeeping, sqlite_files
from configurator.services.workers import health
from storeplanner.celery import app

logger = logging.getLogger(__name__)


class Command(BaseCommand):
    help = "Runs one Celery worker, which does one job at a time. Start more for more."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("queues", nargs="*", help=f"Any of {', '.join(Queue.values)}. All of them by default.")

    def handle(self, *args: Any, queues: list[str], **options: Any) -> None:
        queues = queues or Queue.values
        if unknown := set(queues) - set(Queue.values):
            raise CommandError(f"There is no queue {unknown.pop()!r}. Choose from {', '.join(Queue.values)}.")
        threading.Thread(target=_housekeeping_loop, args=[queues], name="housekeeping", daemon=True).start()
        solvers.warm_up()
        warnings.simplefilter("ignore", SecurityWarning)  # about pickled messages under root, and we accept none
        quiet = ["--without-gossip", "--without-mingle", "--without-heartbeat", "--loglevel", "WARNING"]
        try:
            app.start(["--quiet", "worker", "--queues", ",".join(queues), *quiet])
        finally:
            sqlite_files.empty_log()


def _housekeeping_loop(queues: list[str]) -> None:
    """On a thread of its own rather than as a task, so that it goes on while the broker is down or a run is long."""
    was_cut_off = False
    while True:
        try:
            health.record_heartbeat(queues)
            if not was_cut_off:  # after an outage, living workers get a round in which to be heard again
                housekeeping.sweep()
            was_cut_off = False
        except Exception:
            was_cut_off = True
            logger.exception("Housekeeping failed, and will be tried again")
            connection.close()
        time.sleep(settings.STALE_AFTER_SECONDS / 12)
