"""Asking for a plan, and calling it off."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, fields, replace
from datetime import date
from typing import Any

from django.conf import settings
from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone

from configurator.models import Job, Layout, Run, ShoppingGroup, Status
from configurator.services import activity, limits, snapshots
from configurator.services.account.throttles import Throttle
from configurator.services.errors import Refused
from configurator.services.setup import stores
from configurator.services.workers import jobs
from solvers.settings import InvalidSetting, check_method_takes, check_options

LARGEST_RATIO = 100
LARGEST_SEED = 2**31 - 1


@dataclass(frozen=True, kw_only=True)
class RunOptions:
    """How to plan. Each field is the `Run` field of that name."""

    method: str = "auto"
    effort: str = "standard"
    seed: int = 0
    time_limit: float | None = None
    ratio: float | None = None
    fairness: float = 0.0
    overrides: Mapping[str, Any] = field(default_factory=dict)
    publish: bool = False
    day: date | None = None
    without_rule: int | None = None

    def __post_init__(self) -> None:
        try:
            check_options(self.method, self.effort, self.seed, self.time_limit, self.ratio, self.fairness)
        except InvalidSetting as error:
            raise Refused(str(error), error.name) from None
        server_limits = {"seed": LARGEST_SEED, "time_limit": limits.LONGEST_RUN_SECONDS, "ratio": LARGEST_RATIO}
        for name, most in server_limits.items():
            if (value := getattr(self, name) or 0) > most:
                raise Refused(f"The {name.replace('_', ' ')} must be at most {most:,}, not {value!r}.", name)
        if self.day and self.day < timezone.localdate():
            raise Refused("That day has passed. Plan for today or a later day.", "day")
        if self.day and self.day > timezone.localdate() and self.publish:
            raise Refused("A plan for a later day cannot be published as it is finished.", "publish")

    @classmethod
    def of(cls, run: Run) -> "RunOptions":
        """The options that would repeat the run. Publishing and leaving out a rule are never repeated unasked."""
        repeated = {option.name for option in fields(cls)} - {"publish", "without_rule", "day"}
        ahead = run.day if run.day and run.day > timezone.localdate() else None
        return cls(**{name: getattr(run, name) for name in repeated}, day=ahead)

    def for_method(self, method: str) -> "RunOptions":
        """Without the options that belong to other methods."""
        ratio, fairness = self.ratio if method == "avg-d" else None, self.fairness if method == "group" else 0.0
        return replace(self, method=method, ratio=ratio, fairness=fairness)


def start(
    group: ShoppingGroup, layout: Layout, user: User | None, options: RunOptions, *, start_from: Run | None = None
) -> Run:
    """Snapshots the group's problem as it is now, and queues it. With `start_from`, that plan is disturbed little."""
    if start_from is not None and start_from.status != Status.FINISHED:
        raise Refused("Only a finished plan can be the start of another.", "start")
    try:
        check_method_takes(options.method, options.ratio, options.fairness, has_start=start_from is not None)
    except InvalidSetting as error:
        raise Refused(str(error), error.name) from None
    throttle(user)
    captured = capture_within_limits(group, layout, options.overrides, options.day, options.without_rule)
    run = draft(group, layout, user, options)
    run.start = start_from
    with transaction.atomic():
        run.save()
        snapshots.attach(run, captured)
        activity.record(run.store, user, f"Started plan {run.pk} for {group} in {layout}")
        jobs.enqueue(run)
    return run


def again(run: Run, user: User | None, *, from_its_plan: bool = False) -> Run:
    """The same options on today's data."""
    options = RunOptions.of(run)
    if from_its_plan:
        return start(*place_of(run), user, options.for_method("auto"), start_from=run)
    return start(*place_of(run), user, options)


def cancel(run: Run, user: User | None) -> None:
    if not jobs.cancel(Run.objects.filter(pk=run.pk)):
        raise Refused("This run has already ended.")
    activity.record(run.store, user, f"Cancelled plan {run.pk}")


def stop(run: Run, user: User | None) -> None:
    """Ends the search early, and keeps the best plan so far."""
    if (
        not Run.objects.filter(pk=run.pk, status=Status.RUNNING)
        .exclude(halt=Job.Halt.CANCEL)
        .update(halt=Job.Halt.STOP)
    ):
        raise Refused("Only a run that is under way can be stopped.")
    activity.record(run.store, user, f"Stopped plan {run.pk} early")


@transaction.atomic
def delete(run: Run, user: User | None) -> None:
    if run.publications.filter(is_current=True).exists():
        raise Refused("This plan is published. Publish another or roll it back first.")
    activity.record(run.store, user, f"Deleted plan {run.pk} for {run.group_name}")
    run.publications.all().delete()
    run.delete()


def draft(group: ShoppingGroup, layout: Layout, user: User | None, options: RunOptions) -> Run:
    """An unsaved run with no snapshot yet."""
    return Run(
        store_id=group.store_id,
        group=group,
        layout=layout,
        group_name=group.name,
        layout_name=layout.name,
        created_by=user,
        **asdict(options),
    )


def throttle(user: User | None) -> None:
    if user is not None:
        Throttle("runs started", settings.RUNS_PER_MINUTE, seconds=60).count_attempt(user.pk)


def place_of(run: Run) -> tuple[ShoppingGroup, Layout]:
    if run.group is None or run.layout is None:
        raise Refused("The group or the layout of this plan has been deleted.", "run")
    return run.group, run.layout


def capture_within_limits(
    group: ShoppingGroup,
    layout: Layout,
    overrides: Mapping[str, Any],
    day: date | None = None,
    without_rule: int | None = None,
) -> snapshots.Capture:
    """Counts before it reads, so that a problem which is too large is refused quickly."""
    views = stores.settings_for(group.store, group.settings, overrides).max_views
    shoppers, slots, products = group.members.count(), layout.slots.count(), group.catalog.products.count()
    if not shoppers:
        raise Refused("This group has no members yet. Add some, then plan.", "group")
    if not slots:
        raise Refused("This layout has no slots yet. Add some, then plan.", "layout")
    if not products:
        raise Refused("This group's catalog has no products yet. Import some, then plan.", "group")
    limits.require_within(shoppers, limits.MOST_SHOPPERS_IN_A_GROUP, "shoppers in a group", "group")
    limits.require_within(slots, limits.MOST_SLOTS_IN_A_LAYOUT, "slots in a layout", "layout")
    limits.require_within(products, limits.MOST_PRODUCTS_IN_A_CATALOG, "products in a catalog", "group")
    limits.require_within(shoppers * slots * views, limits.MOST_VIEWS_IN_A_PLAN, "views (shoppers × slots × views)")
    return snapshots.capture(group, layout, overrides, day, without_rule)
