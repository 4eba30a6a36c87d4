"""Setting up, starting and ending an experiment, and adopting one of its arms."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import F
from django.utils import timezone

from configurator.chunking import chunks
from configurator.models import Batch, Layout, Run, ShoppingGroup, Store
from configurator.models.jobs import ACTIVE
from configurator.models.measuring import Arm, Experiment
from configurator.models.stores import NAME_LENGTH
from configurator.services import activity, edits, revisions
from configurator.services.errors import Refused
from configurator.services.measuring import assignment, forecasts, outcomes
from configurator.services.planning import batches, runs
from configurator.services.planning.runs import RunOptions
from configurator.services.setup import stores
from configurator.services.workers import jobs

MOST_ARMS = 6
SMALLEST_UPLIFTS = (0.01, 1.0)

State = Experiment.State


@dataclass(frozen=True)
class Way:
    """An arm to be. What it leaves out stays as in each group's published plan."""

    name: str
    method: str = ""
    settings: Mapping[str, Any] = field(default_factory=dict)
    layout: Layout | None = None


@transaction.atomic
def create(store: Store, user: User | None, name: str, arms: Sequence[Way], smallest_uplift: float = 0.1) -> Experiment:
    """It is not started yet, so that its forecast can be read first."""
    _check(store, arms, smallest_uplift)
    name = edits.checked(Experiment, {"name": name}, ["name"])["name"]
    experiment = store.experiments.create(name=name, smallest_uplift=smallest_uplift, created_by=user)
    for way in arms:
        experiment.arms.create(
            **edits.checked(Arm, {"name": way.name}, ["name"]),
            method=way.method,
            settings=dict(way.settings),
            layout=way.layout,
            layout_name=way.layout.name if way.layout else "",
        )
    activity.record(store, user, f"Set up the experiment {experiment}")
    return experiment


def start(experiment: Experiment, user: User | None) -> Experiment:
    forecast = forecasts.of(experiment)
    with transaction.atomic():
        store, experiment = edits.locked(experiment.store), edits.locked(experiment)
        arms = list(experiment.arms.all())
        if experiment.state != State.DRAFT:
            raise Refused("This experiment has been started already.")
        if running := store.experiments.filter(state=State.RUNNING).first():
            raise Refused(f"The experiment {running} is running, and a group can be in only one. End that first.")
        _require_layouts(arms)
        if not assignment.takes_parties(arms) and assignment.eligible(store).count() < len(arms):
            raise Refused(f"{len(arms)} arms need at least as many groups with a published plan. Publish some more.")
        experiment.state, experiment.started_at = State.RUNNING, timezone.now()
        experiment.forecast = forecast and forecast._asdict()
        experiment.save()
        activity.record(store, user, f"Started the experiment {experiment}")
        assignment.assign(experiment)
    return experiment


@transaction.atomic
def end(experiment: Experiment, user: User | None) -> Experiment:
    """Visits that are under way, and orders that are yet to be imported, will still count."""
    experiment = edits.locked(experiment)
    if experiment.state != State.RUNNING:
        raise Refused("This experiment is not running.")
    experiment.state, experiment.ended_at = State.ENDED, timezone.now()
    experiment.save()
    if experiment.batch:
        jobs.cancel(experiment.batch.runs.all())
    activity.record(experiment.store, user, f"Ended the experiment {experiment}")
    return experiment


@transaction.atomic
def adopt(experiment: Experiment, user: User | None, arm: Arm | None = None) -> Batch | None:
    """By default the winner. Ends the experiment, and gives the batch that publishes every group's plan that way."""
    store, experiment = edits.locked(experiment.store), edits.locked(experiment)
    if experiment.state == State.DRAFT:
        raise Refused("This experiment has not been started.")
    if (arm := arm or outcomes.of(experiment).winner) is None:
        raise Refused("No arm is clearly the best yet. Wait for more visits, or name the arm to adopt.", "arm")
    if arm.experiment_id != experiment.pk:
        raise Refused("That is an arm of another experiment.", "arm")
    if experiment.arms.exclude(adopted_at=None).exists():
        raise Refused("An arm of this experiment has been adopted already.")
    if running := store.experiments.filter(state=State.RUNNING).exclude(pk=experiment.pk).first():
        raise Refused(f"This would change the plans in the experiment {running}. End that first.")
    _require_layouts([arm])
    if experiment.state == State.RUNNING:
        end(experiment, user)
    Arm.objects.filter(pk=arm.pk).update(adopted_at=timezone.now())
    activity.record(store, user, f"Adopted “{arm}” from the experiment {experiment}")
    published = [each.run for each in assignment.eligible(store).select_related("run__group", "run__layout")]
    _keep_settings(store, user, arm.settings, [runs.place_of(run)[0] for run in published])
    if not (published and (arm.method or arm.settings or arm.layout)):
        return None
    batch = Batch(store=store, name=f"Adopting {arm}"[:NAME_LENGTH])
    batches.launch(batch, user, [_request(arm, run) for run in published])
    if arm.layout:
        Experiment.objects.filter(pk=experiment.pk).update(rollout=batch)
    return batch


@transaction.atomic
def delete(experiment: Experiment, user: User | None) -> None:
    """Its visits stay in the results."""
    if edits.locked(experiment).state == State.RUNNING:
        raise Refused("This experiment is running. End it first.")
    activity.record(experiment.store, user, f"Deleted the experiment {experiment}")
    experiment.delete()


def keep_up() -> None:
    """Housekeeping's part: plans for groups that have published since, and moving groups to an adopted layout."""
    for experiment in Experiment.objects.filter(state=State.RUNNING).select_related("store"):
        if assignment.unplanned(experiment).exists():
            assignment.assign(experiment)
    for experiment in Experiment.objects.exclude(rollout=None).select_related("rollout"):
        _move_groups(experiment)


def _check(store: Store, arms: Sequence[Way], smallest_uplift: float) -> None:
    if not 2 <= len(arms) <= MOST_ARMS:
        raise Refused(f"An experiment has 2 to {MOST_ARMS} arms, of which the first is the control.", "arms")
    if not SMALLEST_UPLIFTS[0] <= smallest_uplift <= SMALLEST_UPLIFTS[1]:
        raise Refused("The smallest uplift must be from 1% to 100%.", "smallest_uplift")
    if len({way.name.strip() for way in arms}) < len(arms):
        raise Refused("Give each arm a name of its own.", "arms")
    for way in arms:
        RunOptions(method=way.method or "auto")
        stores.settings_for(store, way.settings)
        if way.layout and not way.layout.slots.exists():
            raise Refused(f"The layout {way.layout} has no slots yet.", "arms")


def _require_layouts(arms: Sequence[Arm]) -> None:
    for arm in arms:
        if arm.layout_name and arm.layout is None:
            raise Refused(f"The layout {arm.layout_name} of “{arm}” has been deleted.")


def _keep_settings(store: Store, user: User | None, settings: Mapping[str, Any], groups: list[ShoppingGroup]) -> None:
    """Where later plans start from them: in the store if it has the setting, and otherwise in each group."""
    resolved = stores.settings_for(store, settings)
    of_store = {name: getattr(resolved, name) for name in settings if name in stores.SETTINGS}
    stores.update(store, user, **of_store)
    changed = []
    for group in groups:
        own = {name: value for name, value in (group.settings | settings).items() if name not in of_store}
        if own != group.settings:
            group.settings = own
            changed.append(group)
    for chunk in chunks(changed, 500):
        ShoppingGroup.objects.bulk_update(chunk, ["settings"])
        revisions.groups_changed(store.groups.filter(pk__in=[group.pk for group in chunk]))


def _request(arm: Arm, published: Run) -> tuple[ShoppingGroup, Layout, RunOptions]:
    (group, layout), options = runs.place_of(published), assignment.options_for(arm, published)
    others = {name: value for name, value in options.overrides.items() if name not in arm.settings}
    return group, arm.layout or layout, replace(options, overrides=others, publish=True)


@transaction.atomic
def _move_groups(experiment: Experiment) -> None:
    """Each once it has a plan there, so that none is ever without one in its usual layout."""
    assert experiment.rollout
    is_done = not experiment.rollout.runs.filter(status__in=ACTIVE).exists()
    ready = experiment.rollout.runs.filter(publications__is_current=True).exclude(group__layout=F("layout"))
    if first := ready.first():
        ShoppingGroup.objects.filter(pk__in=ready.values("group")).update(layout=first.layout_id)
    if is_done:
        Experiment.objects.filter(pk=experiment.pk).update(rollout=None)
