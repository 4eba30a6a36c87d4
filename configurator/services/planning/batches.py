"""Many runs asked for at once: a grid, a what-if sweep, or the night's re-planning."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Count, Exists, OuterRef, Q, QuerySet

from configurator.models import Batch, Layout, Run, RunInputs, ShoppingGroup, Status, Store
from configurator.models.jobs import ACTIVE
from configurator.models.stores import NAME_LENGTH
from configurator.services import activity, bulk, limits, snapshots
from configurator.services.errors import Refused
from configurator.services.planning import publishing, runs
from configurator.services.planning.runs import RunOptions
from configurator.services.setup import stores
from configurator.services.workers import jobs

# Only this many of a batch's messages wait in the broker; each run that starts sends the next. So batches take turns,
# a cancelled one leaves little behind, and a broker that lost its messages is refilled quickly.
WINDOW = 16
_RUNS_IN_A_TURN = 1_000


@dataclass(frozen=True)
class Progress:
    queued: int
    running: int
    finished: int
    cancelled: int
    failed: int

    @property
    def total(self) -> int:
        return self.queued + self.running + self.ended

    @property
    def ended(self) -> int:
        return self.finished + self.cancelled + self.failed

    @property
    def is_active(self) -> bool:
        return self.ended < self.total

    @property
    def status(self) -> Status:
        if self.is_active:
            return Status.QUEUED if self.queued == self.total else Status.RUNNING
        if self.cancelled:
            return Status.CANCELLED
        return Status.FAILED if self.failed and not self.finished else Status.FINISHED


def start(
    store: Store,
    user: User | None,
    *,
    name: str = "",
    groups: Sequence[ShoppingGroup] = (),
    layouts: Sequence[Layout] = (),
    settings: Sequence[Mapping[str, Any]] = (),
    methods: Sequence[str] = (),
    options: RunOptions | None = None,
) -> Batch:
    """Groups × layouts × settings × methods. Left empty: every group, each in its usual layout, as `options` says."""
    options = options or RunOptions()
    groups = groups or list(store.groups.all())
    if not groups:
        raise Refused("There are no groups to plan yet.", "groups")
    size = len(groups) * max(len(layouts), 1) * max(len(settings), 1) * max(len(methods), 1)
    limits.require_within(size, limits.MOST_RUNS_IN_A_BATCH, "runs in a batch")
    variants = [
        replace(options.for_method(method), overrides={**options.overrides, **overrides})
        for overrides, method in product(settings or [{}], methods or [options.method])
    ]
    places = list(product(groups, layouts)) if layouts else _in_usual_layouts(store, groups)
    if options.publish and len(variants) > 1:
        raise Refused("A batch can publish only when it makes one plan for each group and layout.", "publish")
    batch = Batch(store=store, name=name or f"{len(groups):,} {'group' if len(groups) == 1 else 'groups'}")
    return launch(batch, user, [(*place, variant) for place, variant in product(places, variants)])


def start_sweep(run: Run, user: User | None, setting: str, values: Sequence[Any], name: str) -> Batch:
    """The run again on today's data, once for each value of one setting."""
    options = RunOptions.of(run)
    variants = [replace(options, overrides={**options.overrides, setting: value}) for value in values]
    return start_what_if(run, user, setting, variants, name)


def start_what_if(run: Run, user: User | None, setting: str, variants: Sequence[RunOptions], name: str) -> Batch:
    """The run's group and layout on today's data, once for each variant."""
    group, layout = runs.place_of(run)
    batch = Batch(store=run.store, name=name[:NAME_LENGTH], kind=Batch.Kind.SWEEP, swept_setting=setting)
    return launch(batch, user, [(group, layout, variant) for variant in variants])


def start_again(
    store: Store, user: User | None, earlier: Iterable[Run], *, kind: str = Batch.Kind.GRID, publish: bool = False
) -> Batch:
    """Each of these runs again with its own options, on today's data."""
    requests = [(*runs.place_of(run), replace(RunOptions.of(run), publish=publish, day=None)) for run in earlier]
    if not requests:
        raise Refused("No plan is out of date.")
    return launch(Batch(store=store, name="Plans that were out of date", kind=kind), user, requests)


def start_nightly(store: Store) -> Batch | None:
    """Plans again, as before, each published plan that is out of date and has no fresh plan waiting already."""
    fresh = Run.objects.with_freshness().filter(out_of_date=False).exclude(status=Status.CANCELLED)
    successors = fresh.filter(group=OuterRef("group"), layout=OuterRef("layout"), batch__kind=Batch.Kind.NIGHTLY)
    published = Run.objects.filter(publications__in=publishing.current(store)).select_related("group", "layout")
    # A run that failed on its inputs would fail again until they change. One that we broke deserves another night.
    stale = published.with_freshness().filter(
        ~Exists(successors.exclude(failure__in=["crashed", "worker_lost"])), out_of_date=True
    )
    publish = store.nightly == Store.Nightly.PUBLISH
    return start_again(store, None, stale, kind=Batch.Kind.NIGHTLY, publish=publish) if stale else None


def cancel(batch: Batch, user: User | None) -> None:
    if not jobs.cancel(batch.runs.all()):
        raise Refused("This batch has already ended.")
    activity.record(batch.store, user, f"Cancelled batch {batch.pk}")


@transaction.atomic
def retry_failed(batch: Batch, user: User | None) -> int:
    """Queues the failed runs again, on today's data: the user has probably corrected it."""
    failed = batch.runs.filter(status=Status.FAILED)
    RunInputs.objects.filter(run__in=failed).delete()
    never_run = ["attempts", "halt", "failure", "message", "progress", "trace", "sent_at", "started_at", "ended_at"]
    never_run += ["status", *snapshots.CAPTURED_FIELDS]
    count = failed.update(**{name: getattr(Run(), name) for name in never_run})
    if not count:
        raise Refused("No run of this batch has failed.")
    activity.record(batch.store, user, f"Retried the failed runs of batch {batch.pk}")
    transaction.on_commit(lambda: send_next(batch, WINDOW))
    return count


@transaction.atomic
def delete(batch: Batch, user: User | None) -> None:
    """Its plans go with it, except those that have been published."""
    activity.record(batch.store, user, f"Deleted batch {batch.pk}")
    batch.runs.filter(publications__isnull=False).update(batch=None)
    batch.delete()


def with_counts(batches: QuerySet[Batch]) -> QuerySet[Batch]:
    """Lets `progress` answer for each batch of a list without a query of its own."""
    counts = {f"{status}_runs": Count("runs", filter=Q(runs__status=status)) for status in Status.values}
    return batches.annotate(**counts).order_by("-pk")


def progress(batch: Batch) -> Progress:
    counted = batch if hasattr(batch, "queued_runs") else with_counts(Batch.objects.filter(pk=batch.pk)).get()
    return Progress(**{status: getattr(counted, f"{status}_runs") for status in Status.values})


def send_next(batch: Batch, count: int) -> None:
    for run in batch.runs.filter(status=Status.QUEUED, sent_at=None).order_by("pk")[: max(count, 0)]:
        if not jobs.send(run):
            return


def refill_windows() -> None:
    for batch in Batch.objects.filter(pk__in=Run.objects.filter(status__in=ACTIVE).values("batch")):
        send_next(batch, WINDOW - batch.runs.filter(status=Status.QUEUED, sent_at__isnull=False).count())


def _in_usual_layouts(store: Store, groups: Iterable[ShoppingGroup]) -> list[tuple[ShoppingGroup, Layout]]:
    layouts: dict[int | None, Layout] = {layout.pk: layout for layout in store.layouts.all()}
    if not layouts:
        raise Refused("There is no layout to plan in yet.", "layouts")
    first = next(iter(layouts.values()))
    return [(group, layouts.get(group.layout_id, first)) for group in groups]


def launch(batch: Batch, user: User | None, requests: Sequence[tuple[ShoppingGroup, Layout, RunOptions]]) -> Batch:
    for _, _, options in requests:
        stores.settings_for(batch.store, options.overrides)
    runs.throttle(user)
    batch.created_by = user
    for chunk in bulk.in_turns(requests, _RUNS_IN_A_TURN):
        drafts = [runs.draft(group, layout, user, options) for group, layout, options in chunk]
        with transaction.atomic():
            if batch.pk is None:
                batch.save()
                text = f"Started batch {batch.pk}, “{batch.name}”, of {len(requests):,} runs"
                activity.record(batch.store, user, text)
            elif not Batch.objects.filter(pk=batch.pk).exclude(runs__status=Status.CANCELLED).exists():
                break  # it was deleted or cancelled meanwhile
            add_runs(batch, drafts)
    transaction.on_commit(lambda: send_next(batch, WINDOW))
    return batch


def add_runs(batch: Batch, drafts: list[Run]) -> None:
    """One whose group or layout has just been deleted is added without it, and fails with that reason."""
    groups = set(ShoppingGroup.objects.filter(pk__in={run.group_id for run in drafts}).values_list("pk", flat=True))
    layouts = set(batch.store.layouts.values_list("pk", flat=True))
    for run in drafts:
        run.batch = batch
        if run.group_id not in groups or run.layout_id not in layouts:
            run.group = run.layout = None
    Run.objects.bulk_create(drafts, batch_size=500)
