import json
from argparse import ArgumentParser, ArgumentTypeError
from pathlib import Path
from time import sleep
from typing import Any, TypeVar

from django.core.management import CommandError
from django.db.models import QuerySet

from configurator.management.base import ServiceCommand, store_named
from configurator.models import Batch, Store
from configurator.models.stores import PlanInput
from configurator.services.planning import batches, runs
from configurator.services.reports import batch_results
from configurator.services.workers import health
from configurator.tables.writing import csv_bytes
from solvers.settings import EFFORTS, METHODS

Named = TypeVar("Named", bound=PlanInput)


class Command(ServiceCommand):
    help = "Plans groups × layouts × settings × methods as one batch, on the workers. Repeat an option to add to it."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("store", help="Its name or id.")
        parser.add_argument("--group", action="append", default=[], help="A name. Every group by default.")
        parser.add_argument("--layout", action="append", default=[], help="A name. Each group's usual by default.")
        parser.add_argument("--settings-json", action="append", default=[], type=_settings, help='{"max_views": 2}')
        parser.add_argument("--method", action="append", default=[], choices=METHODS)
        parser.add_argument("--effort", choices=EFFORTS, default="standard")
        parser.add_argument("--seed", type=int, default=0)
        parser.add_argument("--time-limit", type=float, help="Seconds for each run.")
        parser.add_argument("--publish", action="store_true", help="Publish each plan when it is finished.")
        parser.add_argument("--name", default="")
        parser.add_argument("--out", type=Path, help="Wait for the batch, and write its results table here.")
        existing = parser.add_mutually_exclusive_group()
        existing.add_argument("--retry", type=int, metavar="BATCH", help="Instead, retry a batch's failed runs.")
        existing.add_argument("--cancel", type=int, metavar="BATCH", help="Instead, cancel a batch.")

    def handle(self, *args: Any, out: Path | None, retry: int | None, cancel: int | None, **options: Any) -> None:
        store = store_named(options.pop("store"))
        if out and (out.is_dir() or not out.parent.is_dir()):
            raise CommandError(f"Cannot write a file at {out}.")
        if retry:
            batches.retry_failed(batch := _existing(store, retry), None)
        elif cancel:
            batches.cancel(batch := _existing(store, cancel), None)
        else:
            batch = _start(store, options)
        self.stdout.write(f"Batch {batch.pk}: {_in_words(batches.progress(batch))}")
        for warning in health.warnings():
            self.stderr.write(warning)
        if out:
            self._wait(batch)
            out.write_bytes(csv_bytes(batch_results.COLUMNS, batch_results.rows(batch)))

    def _wait(self, batch: Batch) -> None:
        last = batches.progress(batch)
        while last.is_active:
            sleep(1)
            if (now := batches.progress(batch)) != last:
                self.stdout.write(_in_words(last := now))


def _start(store: Store, options: dict[str, Any]) -> Batch:
    return batches.start(
        store,
        None,
        name=options["name"],
        groups=_named(store.groups.all(), options["group"], "group"),
        layouts=_named(store.layouts.all(), options["layout"], "layout"),
        settings=options["settings_json"],
        methods=options["method"],
        options=runs.RunOptions(**{name: options[name] for name in ("effort", "seed", "time_limit", "publish")}),
    )


def _existing(store: Store, batch_id: int) -> Batch:
    batch = store.batches.filter(pk=batch_id).first()
    if batch is None:
        raise CommandError(f"{store} has no batch {batch_id}.")
    return batch


def _named(candidates: QuerySet[Named], names: list[str], noun: str) -> list[Named]:
    found = list(candidates.filter(name__in=names))
    if missing := set(names) - {each.name for each in found}:
        raise CommandError(f"There is no {noun} named “{min(missing)}”.")
    return found


def _settings(text: str) -> dict[str, Any]:
    try:
        return dict(json.loads(text).items())
    except (ValueError, AttributeError):
        raise ArgumentTypeError(f"{text} is not a JSON object.") from None


def _in_words(progress: batches.Progress) -> str:
    return f"{progress.ended:,} of {progress.total:,} runs have ended, {progress.failed:,} of them failed."
